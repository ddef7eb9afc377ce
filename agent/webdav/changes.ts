import {
  copyAcrossRooms,
  mayBeSame,
  moveAcrossRooms,
  type RoomPath,
} from '../../common/drive/across-rooms.ts';
import type { Entry } from '../../common/drive/entry.ts';
import { isWithin } from '../../common/drive/path.ts';
import { hasCode } from '../../common/errors.ts';
import { answerXml, checkConditions, type Exchange, existing, readXml } from './exchange.ts';
import { dav } from './xml.ts';

interface Relocation {
  from: RoomPath;
  to: RoomPath;
  entry: Entry;
  /** What is at the destination. */
  replaces?: Entry;
}

export async function mkcol({ ctx, resource, resources }: Exchange): Promise<void> {
  if (ctx.request.length || ctx.get('Transfer-Encoding')) ctx.throw(415, 'MKCOL takes no body.');
  const { place } = resource;
  if (!place?.path) return ctx.throw(405, 'It exists already.');
  try {
    await resources.client.drives.mkdir(place.room, place.path);
  } catch (error) {
    if (hasCode(error, 'already-exists')) ctx.throw(405, error.message);
    if (hasCode(error, 'not-found')) ctx.throw(409, error.message);
    throw error;
  }
  ctx.status = 201;
}

export async function remove(exchange: Exchange): Promise<void> {
  const { ctx, resource, resources, locks } = exchange;
  const { room, path } = resources.changeable(ctx, resource);
  locks.check(ctx, resource);
  if (ctx.get('If-Match')) checkConditions(ctx, await existing(exchange));
  await resources.client.drives.remove(room, path);
  locks.release(resource);
  ctx.status = 204;
}

export async function copy(exchange: Exchange): Promise<void> {
  await copyWhole(exchange, await prepare(exchange), exchange.ctx.get('Depth') === '0');
}

export async function move(exchange: Exchange): Promise<void> {
  const { ctx, resource, resources, locks } = exchange;
  const { drives } = resources.client;
  locks.check(ctx, resource);
  const relocation = await prepare(exchange);
  const { from, to, replaces } = relocation;
  if (from.room === to.room) {
    await drives.move(from.room, from.path, to.path, { onClash: replaces ? 'replace' : 'fail' });
  } else {
    await moveAcrossRooms(resources.client, from, () => copyWhole(exchange, relocation, false));
  }
  locks.release(resource);
}

export async function lock({ ctx, resource, resources, locks }: Exchange): Promise<void> {
  const place = resources.changeable(ctx, resource);
  const isRenewal = !(await readXml(ctx));
  if (isRenewal && !locks.holds(resource, ctx.get('If'))) ctx.throw(412, 'There is no such lock.');
  locks.check(ctx, resource);
  const isNew = !(await resources.stat(resource));
  if (isNew) {
    // RFC 4918 section 7.3: locking a free name makes an empty file.
    await resources.checkParent(ctx, place);
    await resources.client.content.upload(place.room, place.path, new Uint8Array(), { onClash: 'skip' });
  }
  ctx.set('Lock-Token', `<${locks.take(ctx, resource)}>`);
  answerXml(ctx, isNew ? 201 : 200, 'prop', [dav('lockdiscovery', locks.discovery(resource.names))]);
}

export async function unlock({ ctx, resource, locks }: Exchange): Promise<void> {
  if (!locks.holds(resource, ctx.get('Lock-Token'))) ctx.throw(409, 'There is no such lock.');
  locks.release(resource);
  ctx.status = 204;
}

/** The checks that COPY and MOVE share (RFC 4918 sections 9.8 and 9.9). It sets the status of a success. */
async function prepare(exchange: Exchange): Promise<Relocation> {
  const { ctx, resource, resources, locks } = exchange;
  const header = ctx.get('Destination') || ctx.throw(400, 'The Destination header is missing.');
  if (URL.parse(header, `http://${ctx.host}`)?.host !== ctx.host.toLowerCase()) {
    ctx.throw(502, 'The destination is on another server.');
  }
  const destination = await resources.find(header).catch((error: unknown) => {
    if (hasCode(error, 'not-found')) ctx.throw(409, error.message);
    throw error;
  });
  const [from, to] = [resources.changeable(ctx, resource), resources.changeable(ctx, destination)];
  if (from.room === to.room && (isWithin(from.path, to.path) || isWithin(to.path, from.path))) {
    ctx.throw(403, 'The source and the destination overlap.');
  }
  locks.check(ctx, destination);
  const [entry, there] = await Promise.all([
    existing(exchange),
    resources.stat(destination),
    resources.checkParent(ctx, to),
  ]);
  checkConditions(ctx, entry);
  if (there && ctx.get('Overwrite').toUpperCase() === 'F') ctx.throw(412, 'The destination exists.');
  if (entry.type === 'folder' && mayBeSame(entry, there)) ctx.throw(403, 'The source is the destination.');
  ctx.status = there ? 204 : 201;
  return { from, to, entry, replaces: there };
}

async function copyWhole(
  { ctx, resources }: Exchange,
  relocation: Relocation,
  shallow: boolean,
): Promise<void> {
  const { client } = resources;
  const { from, to, entry, replaces } = relocation;
  const isEmptyCopy = shallow && entry.type === 'folder';
  const isOneStep = from.room === to.room && !isEmptyCopy;
  const isFileOnFile = entry.type === 'file' && replaces?.type === 'file';
  const onClash = replaces && (isOneStep || isFileOnFile) ? 'replace' : 'fail';
  if (replaces && onClash === 'fail') await client.drives.remove(to.room, to.path);
  if (isEmptyCopy) return void (await client.drives.mkdir(to.room, to.path));
  const { leftOutCount } = isOneStep
    ? await client.drives.copy(from.room, from.path, to.path, { onClash })
    : await copyAcrossRooms(client, from, to, entry, onClash);
  if (leftOutCount > 0) ctx.throw(409, `${leftOutCount} entries could not be read, and were not copied.`);
}
