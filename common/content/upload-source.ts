import { NanoError } from '../errors.ts';

export interface RandomAccessSource {
  size: number;
  /** Fills `target`. If it resolves to a number, that is how many bytes it read. */
  readInto(target: Uint8Array, position: number): Promise<number | void>;
}

/** It is read more than once when an upload resumes. */
export type UploadSource = Blob | Uint8Array | RandomAccessSource;

export function sizeOf(source: UploadSource): number {
  return source instanceof Uint8Array ? source.length : source.size;
}

/** As many bytes as `scratch` has, from `position` on. They are in `scratch` only if that saves an allocation. */
export async function readSource(
  source: UploadSource,
  position: number,
  scratch: Uint8Array,
): Promise<Uint8Array> {
  const end = position + scratch.length;
  if (source instanceof Uint8Array) return source.subarray(position, end);
  if ('readInto' in source) {
    const length = await source.readInto(scratch, position);
    if (typeof length === 'number' && length < scratch.length) throw changed();
    return scratch;
  }
  const bytes = await source
    .slice(position, end)
    .arrayBuffer()
    .catch((cause: unknown) => Promise.reject(changed(cause)));
  if (bytes.byteLength < scratch.length) throw changed();
  return new Uint8Array(bytes);
}

function changed(cause?: unknown): NanoError {
  return new NanoError(
    'unreadable',
    'The file on this device was changed, moved or locked during the upload.',
    { cause },
  );
}
