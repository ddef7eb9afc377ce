import type { ChildProcess } from 'node:child_process';
import { LRUCache } from 'lru-cache';
import pLimit from 'p-limit';
import { type Deferred, deferred } from '../../common/async/deferred.ts';
import { THUMBNAIL_SIZES } from '../../common/drive/entry.ts';
import { cancelled, NanoError } from '../../common/errors.ts';
import type { Children } from '../children/children.ts';
import type { Supervised } from '../children/supervised.ts';
import type { OpenFile } from '../drive/disk/open-file.ts';
import { type FromChild, MAX_PICTURE_BYTES, type ToChild } from './messages.ts';

const PIECE_BYTES = 1024 * 1024;
const CACHE_BYTES = 24 * 1024 * 1024;
const REFUSAL_BYTES = 256;
const MAX_WAITING = 512;
const TIME_LIMIT_MS = 30_000;
const IDLE_MS = 60_000;

/** Makes thumbnails one at a time, in a child process that runs only while there is work. */
export class Thumbnails {
  private readonly inTurn = pLimit(1);
  /** Refusals are kept too, so that a picture that kills the child does so once. */
  private readonly cache = new LRUCache<string, FromChild>({
    maxSize: CACHE_BYTES,
    sizeCalculation: (answer) => ('thumbnail' in answer ? answer.thumbnail.length : 0) + REFUSAL_BYTES,
  });
  private child?: Supervised;
  private answer?: Deferred<FromChild>;
  private idleTimer?: NodeJS.Timeout;

  constructor(private readonly children: Pick<Children, 'supervise'>) {}

  /** WebP, with at most `size` pixels on its longest side. */
  async of(file: OpenFile, size: number | undefined, signal?: AbortSignal): Promise<Uint8Array> {
    const side = THUMBNAIL_SIZES.find((allowed) => allowed === size);
    if (!side) throw new NanoError('invalid-input', `A thumbnail has ${THUMBNAIL_SIZES.join(', ')} pixels.`);
    if (file.size > MAX_PICTURE_BYTES) {
      const limit = `${MAX_PICTURE_BYTES / 2 ** 20} MiB`;
      throw new NanoError('unsupported', `This picture is too large for a preview: the limit is ${limit}.`);
    }
    const key = JSON.stringify([file.path, file.state, side]);
    const answer = this.cache.get(key) ?? (await this.enqueue(key, file, side, signal));
    if ('refusal' in answer) throw new NanoError('unsupported', answer.refusal);
    return answer.thumbnail;
  }

  async stop(): Promise<void> {
    const { child } = this;
    clearTimeout(this.idleTimer);
    this.answer?.reject(cancelled());
    this.child = undefined;
    child?.kill();
    await child?.stop();
  }

  private enqueue(key: string, file: OpenFile, side: number, signal?: AbortSignal): Promise<FromChild> {
    if (this.inTurn.pendingCount >= MAX_WAITING) {
      throw new NanoError('rate-limited', `Too many previews are waiting: the limit is ${MAX_WAITING}.`);
    }
    return this.inTurn(async () => {
      if (signal?.aborted) throw cancelled();
      const answer = this.cache.get(key) ?? (await this.render(file, side));
      this.cache.set(key, answer);
      return answer;
    });
  }

  private async render(file: OpenFile, side: number): Promise<FromChild> {
    clearTimeout(this.idleTimer);
    const child = await this.runningChild();
    const answer = (this.answer = deferred<FromChild>());
    let deadline: NodeJS.Timeout | undefined;
    try {
      for (let position = 0; position < file.size; position += PIECE_BYTES) {
        const piece = new Uint8Array(Math.min(PIECE_BYTES, file.size - position));
        await file.read(piece, position);
        await send(child, { piece });
      }
      deadline = setTimeout(() => child?.kill('SIGKILL'), TIME_LIMIT_MS);
      await send(child, { render: side });
      return await answer.promise;
    } catch (error) {
      await send(child, { discard: true });
      throw error;
    } finally {
      clearTimeout(deadline);
      this.answer = undefined;
      this.idleTimer = setTimeout(() => void this.stop(), IDLE_MS).unref();
    }
  }

  /** After a crash it starts another at once: the fault was a picture's, and not the child's. */
  private async runningChild(): Promise<ChildProcess | undefined> {
    if (!this.child?.process) await this.stop();
    this.child ??= this.children.supervise({
      name: 'The thumbnailer',
      launch: { script: 'thumbnailer' },
      onStart: (child) => child.on('message', (answer: FromChild) => this.answer?.resolve(answer)),
      onExit: () => this.answer?.resolve({ refusal: 'No preview could be made of this picture in time.' }),
    });
    return this.child.process;
  }
}

/** A failure to send means that the child has ended, which `onExit` reports. */
function send(child: ChildProcess | undefined, message: ToChild): Promise<void> {
  return new Promise((resolve) => (child ? child.send(message, () => resolve()) : resolve()));
}
