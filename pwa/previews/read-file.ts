import { fromPlainError, NanoError, type PlainError } from '../../common/errors.ts';
import { urlOfFile, type ViewedFile } from './file-view.ts';

export interface FileStart {
  bytes: Uint8Array;
  /** The version that the bytes are of, which may be newer or older than the listed one. */
  version: string;
  /** Whether the file goes on after them. */
  cut: boolean;
}

export async function readStart(file: ViewedFile, limit: number, signal?: AbortSignal): Promise<FileStart> {
  const cut = file.entry.size > limit;
  const response = await fetch(urlOfFile(file), {
    headers: cut ? { range: `bytes=0-${limit - 1}` } : {},
    signal,
  });
  if (!response.ok) throw fromPlainError((await response.json()) as PlainError);
  const version = decodeURIComponent(response.headers.get('etag') ?? '').slice(1, -1);
  return { bytes: new Uint8Array(await response.arrayBuffer()), version, cut };
}

/** An `<img>` or `<video>` never says why it failed. If the file can be read, its format is the cause. */
export function causeOfFailure(file: ViewedFile, formatProblem: string): Promise<unknown> {
  return readStart(file, 1).then(
    () => new NanoError('unsupported', formatProblem),
    (error: unknown) => error,
  );
}
