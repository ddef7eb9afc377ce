import { nameOf } from '../../../common/drive/path.ts';
import type { Span } from '../offline/spans.ts';
import { fileHeaders, inlineType, THUMBNAIL_TYPE } from './file-headers.ts';
import type { OpenFile, ReadOptions } from './file-source.ts';
import { parseRange } from './range.ts';
import { streamOf } from './streams.ts';

const WINDOW_UNIT_BYTES = 2 ** 20;
const LARGEST_WINDOW_BYTES = 32 * 2 ** 20;

/** Answers `<img>`, `<video>` or `fetch` as a web server would. */
export async function viewResponse(
  request: Request,
  file: OpenFile,
  stop: AbortController,
): Promise<Response> {
  const type = file.thumbnail ? THUMBNAIL_TYPE : inlineType(file.path, request.destination);
  const headers = fileHeaders(nameOf(file.path), type);
  headers.set('accept-ranges', 'bytes');
  headers.set('etag', `"${encodeURIComponent(file.version)}"`);

  const range = parseRange(request.headers.get('range'), file.size);
  if (range === 'unsatisfiable') {
    headers.set('content-range', `bytes */${file.size}`);
    return new Response(null, { status: 416, headers });
  }
  const span = range ?? { start: 0, end: file.size };
  headers.set('content-length', String(span.end - span.start));
  if (range) headers.set('content-range', `bytes ${span.start}-${span.end - 1}/${file.size}`);
  const init = { status: range ? 206 : 200, headers };
  if (request.method === 'HEAD') return new Response(null, init);

  const options = { signal: stop.signal, keep: true };
  const pieces = range ? readInWindows(file, span, options) : file.read(span, options);
  return new Response((await file.held(span)) ?? streamOf(pieces, () => stop.abort()), init);
}

/**
 * A player asks for everything after a position, and hangs up at the next seek. Fetching in growing
 * windows keeps the network's buffers from filling with bytes that nobody will watch.
 */
async function* readInWindows(file: OpenFile, span: Span, options: ReadOptions): AsyncIterable<Uint8Array> {
  for (let { start } = span; start < span.end;) {
    const length = Math.min(LARGEST_WINDOW_BYTES, Math.max(WINDOW_UNIT_BYTES, (start - span.start) / 2));
    const end = Math.min(span.end, Math.ceil((start + length) / WINDOW_UNIT_BYTES) * WINDOW_UNIT_BYTES);
    yield* file.read({ start, end }, options);
    start = end;
  }
}
