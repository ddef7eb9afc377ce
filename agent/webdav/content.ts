import { randomUUID } from 'node:crypto';
import { open, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import type { Context } from 'koa';
import parseRange from 'range-parser';
import { CHUNK_BYTES } from '../../common/content/layout.ts';
import type { UploadSource } from '../../common/content/upload-source.ts';
import { displayName } from '../../common/drive/path.ts';
import { hasCode } from '../../common/errors.ts';
import { explain } from '../drive/disk/errors.ts';
import { readFully, writeFully } from '../drive/disk/open-file.ts';
import { checkConditions, type Exchange } from './exchange.ts';
import { typeOf } from './properties.ts';
import { etagOf } from './resources.ts';

/** Also HEAD. A folder is a plain list of names. */
export async function get({ ctx, resource, resources }: Exchange): Promise<void> {
  const { place } = resource;
  const download = await (place && resources.client.content.open(place.room, place.path))?.catch(
    (error: unknown) => {
      if (!hasCode(error, 'not-a-file')) throw error;
    },
  );
  if (!place || !download) {
    ctx.type = 'text/plain';
    ctx.body = (await resources.list(resource)).map(({ name }) => `${displayName(name)}\n`).join('');
    return;
  }
  ctx.status = 200;
  ctx.etag = etagOf(download);
  ctx.lastModified = new Date(download.modified);
  ctx.set({ 'Accept-Ranges': 'bytes', 'Content-Type': typeOf(place.path) });
  if (ctx.fresh) return void (ctx.status = 304);
  const { start, end } = rangeOf(ctx, download.size);
  if (ctx.method === 'GET') ctx.body = Readable.from(download.read({ start, end }), { objectMode: false });
  ctx.length = end - start;
}

function rangeOf(ctx: Context, size: number): { start: number; end: number } {
  const isCurrent = ['', ctx.etag].includes(ctx.get('If-Range'));
  const ranges = isCurrent && ctx.get('Range') ? parseRange(size, ctx.get('Range'), { combine: true }) : -2;
  if (ranges === -1) ctx.throw(416, { headers: { 'Content-Range': `bytes */${size}` } });
  const range = ranges !== -2 && ranges.type === 'bytes' && ranges.length === 1 ? ranges[0] : undefined;
  if (!range) return { start: 0, end: size };
  ctx.status = 206;
  ctx.set('Content-Range', `bytes ${range.start}-${range.end}/${size}`);
  return { start: range.start, end: range.end + 1 };
}

export async function put({ ctx, resource, resources, locks }: Exchange): Promise<void> {
  const place = resources.changeable(ctx, resource);
  if (ctx.get('Content-Range')) ctx.throw(400, 'A file can only be written whole.');
  locks.check(ctx, resource);
  const [entry] = await Promise.all([resources.stat(resource), resources.checkParent(ctx, place)]);
  if (entry?.type === 'folder') ctx.throw(405, 'A folder has this name.');
  checkConditions(ctx, entry);
  // ownCloud's header is how rclone and others keep a file's time.
  const seconds = Number(ctx.get('X-OC-Mtime') || NaN);
  const modified = Math.abs(seconds) < 1e12 ? Math.round(seconds * 1000) : undefined;
  const expected = ctx.get('If-Match') ? entry?.version : undefined;
  const onClash = ctx.get('If-None-Match') === '*' ? 'fail' : 'replace';
  const placed = await withBody(ctx, (source) =>
    resources.client.content.upload(place.room, place.path, source, { modified, expected, onClash }),
  );
  if (placed.outcome === 'conflict') ctx.throw(412, 'It has changed since. Yours is kept beside it.');
  if (modified !== undefined) ctx.set('X-OC-Mtime', 'accepted');
  ctx.etag = etagOf(placed);
  ctx.status = placed.outcome === 'created' ? 201 : 204;
}

/** An upload needs its size first and may read a part twice, so a large body waits in a file that has no name. */
async function withBody<T>(ctx: Context, work: (source: UploadSource) => Promise<T>): Promise<T> {
  if (Number(ctx.get('Content-Length') || Infinity) <= CHUNK_BYTES) return work(await buffer(ctx.req));
  const path = join(tmpdir(), `nano-share-${randomUUID()}`);
  const handle = await open(path, 'wx+', 0o600);
  try {
    await rm(path);
    let size = 0;
    for await (const piece of ctx.req as AsyncIterable<Buffer>) {
      await writeFully(handle, piece, size).catch((error) => Promise.reject(explain(error, tmpdir())));
      size += piece.length;
    }
    return await work({ size, readInto: (target, position) => readFully(handle, target, position) });
  } finally {
    await handle.close();
  }
}
