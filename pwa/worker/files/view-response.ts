import { nameOf } from '../../../common/drive/path.ts';
import type { ReadSpan } from './feed.ts';
import { fileHeaders, inlineType, THUMBNAIL_TYPE } from './file-headers.ts';
import type { OpenFile } from './file-source.ts';
import { parseRange } from './range.ts';
import type { SharedReads } from './shared-reads.ts';
import { streamOf } from './streams.ts';

/** Answers `<img>`, `<video>` or `fetch` as a web server would. */
export async function viewResponse(request: Request, file: OpenFile, reads: SharedReads): Promise<Response> {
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

  const stop = new AbortController();
  const source: ReadSpan = (part, signal) => file.read(part, { signal, keep: true });
  // What this device holds must not wait for a shared read that is stuck before it.
  const isShared = range && !(await file.held({ start: span.start, end: span.start + 1 }));
  const pieces = isShared ? reads.read(source, span, stop.signal) : source(span, stop.signal);
  return new Response((await file.held(span)) ?? streamOf(pieces, () => stop.abort()), init);
}
