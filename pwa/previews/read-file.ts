import { fromPlainError, NanoError, type PlainError } from '../../common/errors.ts';
import { urlOfFile, type ViewedFile } from './file-view.ts';

const NO_SUCH_RANGE = 416;

export interface FileStart {
  bytes: Uint8Array;
  /** The version that the bytes are of, which may be newer or older than the listed one. */
  version: string;
  /** Whether the file goes on after them. */
  cut: boolean;
}

export async function readStart(file: ViewedFile, limit: number, signal?: AbortSignal): Promise<FileStart> {
  const response = await fetch(urlOfFile(file), { headers: { range: `bytes=0-${limit - 1}` }, signal });
  const isEmpty = response.status === NO_SUCH_RANGE;
  if (!response.ok && !isEmpty) throw fromPlainError((await response.json()) as PlainError);
  const size = Number(response.headers.get('content-range')?.split('/')[1]);
  const version = decodeURIComponent(response.headers.get('etag') ?? '').slice(1, -1);
  return { bytes: new Uint8Array(await response.arrayBuffer()), version, cut: size > limit };
}

/** An `<img>` or `<video>` never says why it failed. If the file can be read, its format is the cause. */
export function causeOfFailure(file: ViewedFile, formatProblem: string): Promise<unknown> {
  return readStart(file, 1).then(
    () => new NanoError('unsupported', formatProblem),
    (error: unknown) => error,
  );
}
