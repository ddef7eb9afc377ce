import { displayName } from '../../../common/drive/path.ts';
import { fromPlainError, NanoError } from '../../../common/errors.ts';
import {
  type FileHit,
  type FileResults,
  fullDriveNote,
  type Reason,
} from '../../../common/search/results.ts';
import { counted } from '../../../common/wording/amounts.ts';
import { withClient } from '../terminal-client.ts';
import type { Terminal } from '../terminal.ts';

export interface SearchOptions {
  room?: string;
  limit: number;
}

const WHY: Record<Reason, string> = {
  name: '  (name)',
  content: '  (content)',
  'name-and-content': '  (name and content)',
  filter: '',
};

export async function search(
  terminal: Terminal,
  query: string,
  { room, limit }: SearchOptions,
): Promise<void> {
  const results = await withClient(terminal.home, async (client) => {
    const only = room === undefined ? undefined : await client.rooms.find(room);
    if (only && !only.agent) throw new NanoError('no-drive', `“${only.name}” has no shared folder.`);
    return client.search.query({ query, room: only?.id, limit });
  });
  reportGaps(terminal, results);
  terminal.print(
    results.hits.map((hit) => toJson(hit, results)),
    results.hits.flatMap(linesOf),
  );
  if (!terminal.json) terminal.note(summaryOf(results));
}

/** An empty list must not look like "no such file" when nothing could be searched. */
function reportGaps(terminal: Terminal, { sources }: FileResults): void {
  const answered = sources.some(({ problem }) => !problem);
  for (const { roomName, problem, indexing, full } of sources) {
    const missed = problem && { ...problem, message: `“${roomName}” was not searched. ${problem.message}` };
    if (missed && !answered) throw fromPlainError(missed);
    if (full) terminal.note(fullDriveNote(`“${roomName}”`));
    if (missed) terminal.note(missed.message);
    else if (indexing && !terminal.json)
      terminal.note(`“${roomName}” is still being indexed, so files may be missing.`);
  }
}

function toJson(hit: FileHit, { sources }: FileResults): object {
  const { room, roomName, path, score, reason, snippet, size, modified } = hit;
  const engine = sources.find((source) => source.room === room)?.engine;
  return {
    room: roomName,
    roomId: room,
    path,
    score,
    reason,
    snippet: snippet.text,
    marks: snippet.marks,
    size,
    modified: new Date(modified),
    engine,
  };
}

function linesOf({ roomName, path, reason, snippet }: FileHit): string[] {
  const place = `${roomName}:${displayName(path)}${WHY[reason]}`;
  return reason.endsWith('content') ? [place, `    ${snippet.text}`] : [place];
}

function summaryOf({ hits, total, sources }: FileResults): string {
  const engines = new Set(
    sources.filter(({ problem }) => !problem).map(({ engine }) => (engine === 'solr' ? 'Solr' : 'Lunr')),
  );
  const by = engines.size > 0 ? ` (${[...engines].join(' and ')})` : '';
  if (total === 0) return `No file matches${by}.`;
  return total > hits.length
    ? `${hits.length} of ${counted(total, 'file')}${by}. --limit shows more.`
    : `${counted(total, 'file')}${by}.`;
}
