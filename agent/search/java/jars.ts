import { createHash, randomUUID } from 'node:crypto';
import { createReadStream, createWriteStream } from 'node:fs';
import { mkdir, rename, rm } from 'node:fs/promises';
import path from 'node:path';
import { pipeline } from 'node:stream/promises';
import glob from 'fast-glob';
import pLimit from 'p-limit';
import { retry } from '../../../common/async/retry.ts';
import { hasCode, messageOf, NanoError } from '../../../common/errors.ts';
import { cacheFolder } from './cache-folder.ts';
import { findRepository } from './maven-settings.ts';
import pins from './pins.json' with { type: 'json' };
import { Repository } from './repository.ts';

const PARALLEL_DOWNLOADS = 6;
const ATTEMPTS = 3;
const ABANDONED_AFTER_MS = 3600_000;

export type JarSet = keyof typeof pins;

export interface Pin {
  /** In a Maven repository. */
  path: string;
  size: number;
  sha256: string;
}

export interface FetchOptions {
  /** In bytes. Called only when something has to be downloaded. */
  onProgress?(progress: { done: number; total: number }): void;
  signal?: AbortSignal;
}

/** Where the jars of a set are once they are fetched. */
export function jarFiles(set: JarSet): string[] {
  return pins[set].map(fileOf);
}

export function fetchJars(sets: JarSet[], options?: FetchOptions): Promise<void> {
  const distinct = new Map(sets.flatMap((set) => pins[set]).map((pin) => [pin.path, pin]));
  return fetchPinned([...distinct.values()], options);
}

/** Downloads each jar that the cache lacks, or holds with another checksum. */
export async function fetchPinned(wanted: Pin[], { onProgress, signal }: FetchOptions = {}): Promise<void> {
  const missing: Pin[] = [];
  for (const pin of wanted) if (!(await isCached(pin))) missing.push(pin);
  if (missing.length === 0) return;
  await removeLeftovers();
  const repository = new Repository(await findRepository());
  const received = new Map<Pin, number>();
  const total = missing.reduce((sum, { size }) => sum + size, 0);
  const report = (): void =>
    onProgress?.({ done: [...received.values()].reduce((sum, size) => sum + size, 0), total });
  const failure = new AbortController();
  const stop = signal ? AbortSignal.any([signal, failure.signal]) : failure.signal;
  const fetchOne = async (pin: Pin): Promise<void> => {
    const attempt = (): Promise<void> =>
      download(pin, repository, stop, (size) => {
        received.set(pin, size);
        report();
      });
    const shouldRetry = (error: unknown): boolean => hasCode(error, 'unavailable');
    await retry(attempt, { attempts: ATTEMPTS, signal: stop, shouldRetry }).catch((error) =>
      failure.abort(error),
    );
  };
  report();
  await pLimit(PARALLEL_DOWNLOADS).map(missing, fetchOne);
  stop.throwIfAborted();
}

async function download(
  pin: Pin,
  repository: Repository,
  signal: AbortSignal,
  onReceived: (size: number) => void,
): Promise<void> {
  signal.throwIfAborted();
  const file = fileOf(pin);
  const partial = `${file}.${randomUUID()}.part`;
  const hash = createHash('sha256');
  async function* checked(source: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
    let size = 0;
    for await (const chunk of source) {
      if ((size += chunk.length) > pin.size) break;
      hash.update(chunk);
      onReceived(size);
      yield chunk;
    }
    if (hash.digest('hex') !== pin.sha256) {
      throw new NanoError(
        'corrupt',
        `${path.basename(file)} from ${repository.name} has the wrong checksum.`,
      );
    }
  }
  try {
    await mkdir(path.dirname(file), { recursive: true, mode: 0o700 });
    await pipeline(checked(await repository.open(pin.path, signal)), createWriteStream(partial));
    await rename(partial, file);
  } catch (cause) {
    await rm(partial, { force: true });
    if (cause instanceof NanoError) throw cause;
    const reason = messageOf(cause) || (cause as NodeJS.ErrnoException).code;
    throw new NanoError(
      'unavailable',
      `Could not fetch ${path.basename(file)} from ${repository.name}: ${reason}.`,
      {
        cause,
      },
    );
  }
}

/** Of downloads that a kill cut short. A recent one may be another agent's, and still under way. */
async function removeLeftovers(): Promise<void> {
  const options = { cwd: jarFolder(), absolute: true, stats: true, suppressErrors: true } as const;
  for (const { path: file, stats } of await glob('*.part', options)) {
    if (Date.now() - (stats?.mtimeMs ?? 0) > ABANDONED_AFTER_MS) await rm(file, { force: true });
  }
}

async function isCached(pin: Pin): Promise<boolean> {
  const hash = createHash('sha256');
  try {
    for await (const chunk of createReadStream(fileOf(pin), { highWaterMark: 2 ** 20 })) hash.update(chunk);
  } catch {
    return false;
  }
  return hash.digest('hex') === pin.sha256;
}

function fileOf(pin: Pin): string {
  return path.join(jarFolder(), path.posix.basename(pin.path));
}

function jarFolder(): string {
  return path.join(cacheFolder(), 'jars');
}
