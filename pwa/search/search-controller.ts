import type { ReactiveController, ReactiveControllerHost } from 'lit';
import { DEFAULT_HITS, type DeviceResults, type FileResults, MAX_HITS } from '../../common/search/results.ts';
import { nano } from '../bridge/bridge.ts';

/** How often results are fetched again while a computer is still indexing. */
const REFRESH_MS = 3000;
const MORE_HITS = 50;
const EVENTS = ['connection.changed', 'rooms.changed', 'worker.restarted'] as const;

export interface Question {
  query: string;
  room?: string;
}

/** Runs the page's search. Earlier results stay on the page until newer ones replace them. */
export class SearchController implements ReactiveController {
  files?: FileResults;
  device?: DeviceResults;
  error?: unknown;
  busy = false;
  /** Nothing matched as typed, so the last word was taken as the start of one. */
  completed = false;
  /** The user has asked for chats to be searched from their beginning. */
  allMessages = false;
  private limit = DEFAULT_HITS;
  private asked?: Question;
  private running?: AbortController;
  private timer?: number;
  private subscriptions: (() => void)[] = [];

  constructor(
    private readonly host: ReactiveControllerHost,
    private readonly question: () => Question,
  ) {
    host.addController(this);
  }

  get canShowMore(): boolean {
    return this.limit < MAX_HITS;
  }

  hostConnected(): void {
    this.subscriptions = EVENTS.map((event) => nano.on(event, this.refresh));
  }

  hostDisconnected(): void {
    for (const unsubscribe of this.subscriptions.splice(0)) unsubscribe();
    this.cancel();
    this.asked = undefined;
  }

  hostUpdate(): void {
    const { query, room } = this.question();
    if (query === this.asked?.query && room === this.asked.room) return;
    this.asked = { query, room };
    this.limit = DEFAULT_HITS;
    this.refresh();
  }

  readonly showMore = (): void => {
    this.limit = Math.min(MAX_HITS, this.limit + MORE_HITS);
    this.refresh();
  };

  readonly searchAllMessages = (): void => {
    this.allMessages = true;
    this.refresh();
  };

  readonly refresh = (): void => {
    this.cancel();
    const { signal } = (this.running = new AbortController());
    const question = this.question();
    if (question.query.trim() === '') {
      return this.show(signal, { files: undefined, device: undefined, error: undefined, busy: false });
    }
    this.show(signal, { busy: true });
    this.run(question, signal).then(
      () => this.show(signal, { busy: false }),
      (error: unknown) => this.show(signal, { error, busy: false }),
    );
  };

  private async run({ query, room }: Question, signal: AbortSignal): Promise<void> {
    let found = await this.ask({ query, room }, signal, false);
    if (!found.any && endsInOpenWord(query))
      found = await this.ask({ query: `${query}*`, room }, signal, true);
    if (!found.any) this.show(signal, { ...found.results, completed: false, error: undefined });
    const isIndexing = found.results.files.sources.some(({ indexing }) => indexing);
    if (isIndexing && !signal.aborted) this.timer = window.setTimeout(this.refresh, REFRESH_MS);
  }

  /** Files and messages come from different places, and the first to find something shows at once. */
  private async ask(
    question: Question,
    signal: AbortSignal,
    completed: boolean,
  ): Promise<{ any: boolean; results: { files: FileResults; device: DeviceResults } }> {
    const request = { ...question, limit: this.limit, folders: true, allMessages: this.allMessages };
    const arrived: Partial<Pick<SearchController, 'files' | 'device'>> = {};
    let any = false;
    const arrive = (part: typeof arrived, count: number): void => {
      Object.assign(arrived, part);
      any ||= count > 0;
      if (any) this.show(signal, { ...arrived, completed, error: undefined });
    };
    const [files, device] = await Promise.all([
      nano.search.query(request, signal).then((files) => (arrive({ files }, files.total), files)),
      nano.search
        .queryDevice(request)
        .then((device) => (arrive({ device }, device.rooms.length + device.messageTotal), device)),
    ]);
    return { any, results: { files, device } };
  }

  private show(signal: AbortSignal, changes: Partial<SearchController>): void {
    if (signal.aborted) return;
    Object.assign(this, changes);
    this.host.requestUpdate();
  }

  private cancel(): void {
    this.running?.abort();
    clearTimeout(this.timer);
  }
}

/** Whether the query ends in a plain word, which may be half typed. */
function endsInOpenWord(query: string): boolean {
  return /(^|[\s(])\+?[\p{L}\p{N}][\p{L}\p{N}\p{M}._-]*(?<![._-])$/u.test(query);
}
