import type { PeerClient } from '../client/peer-client.ts';
import { deriveIdentity } from '../crypto/identity.ts';
import { checkPath, nameOf } from '../drive/path.ts';
import type { Id } from '../encoding/schemas.ts';
import { hasCode, NanoError } from '../errors.ts';
import type { HeldRoom } from '../rooms/client/held-rooms.ts';
import { submit } from '../rooms/client/submit.ts';
import { mayRevoke } from '../rooms/graph/admission.ts';
import type { ChangeOf, LinkKind } from '../rooms/graph/changes.ts';
import { readProfile } from '../rooms/keys/profile.ts';
import { INVITATION_LIFETIME_MS } from '../rooms/limits.ts';
import { type Role, withAccess } from '../rooms/roles.ts';
import { CLOCK_TOLERANCE_MS, clockDisagreement, relayTime } from '../time/relay-clock.ts';
import { type LinkTarget, openTarget, openToken, sealScope, sealTarget, sealToken } from './scope.ts';
import { locatorOf, newToken, seedOf, type Token, urlOf } from './token.ts';

export interface LinkOptions {
  kind: LinkKind;
  /** Not for a whole room. */
  path?: string;
  expires?: number;
  password?: string;
  /** An upload link needs one: the most bytes that all its uploads may add up to. */
  uploadLimit?: number;
}

export interface MadeLink {
  id: Id;
  url: string;
  expires?: number;
  /** The relay can be reached from its own computer only, and so the link works only there. */
  localOnly: boolean;
}

/** A link or an invitation that is open. */
export interface LinkView extends Partial<LinkTarget> {
  id: Id;
  /** Tells which link a URL is for, without its password. */
  locator: Id;
  kind: LinkKind | 'invitation';
  maker: { id: Id; username: string };
  made: number;
  expires?: number;
  /** What an invitation gives. */
  roles?: Role[];
  mayRevoke: boolean;
  /** These two only for its maker. */
  url?: string;
  hasPassword?: boolean;
}

export async function makeLink(client: PeerClient, id: Id, options: LinkOptions): Promise<MadeLink> {
  const { kind, password, expires } = options;
  const target = targetOf(options);
  const room = await client.rooms.held.open(id);
  const token = newToken(password ? 'link-with-password' : 'link', id, room.replica.state.owner);
  const { seed, told, holder } = await prepare(client, room, token, expires, password);
  const agentSerial = room.replica.state.agent?.change.serial ?? 0;
  const name = nameOf(target.path) || told.name;
  const scope = sealScope(seed, id, { ...told, name, kind, uploadLimit: target.uploadLimit, agentSerial });
  const roomKey = await client.rooms.held.presentKey(room);
  const sealedTarget = sealTarget(roomKey, holder.id, target);
  return enter(client, room, token, holder.id, {
    type: 'link',
    kind,
    ...holder.fields,
    scope,
    epoch: roomKey.epoch,
    target: sealedTarget,
  });
}

export async function makeInvitation(
  client: PeerClient,
  id: Id,
  wanted: Role[],
  expires = Date.now() + INVITATION_LIFETIME_MS,
): Promise<MadeLink> {
  const room = await client.rooms.held.open(id);
  const token = newToken('invitation', id, room.replica.state.owner);
  const roles = withAccess(wanted);
  const { seed, told, holder } = await prepare(client, room, token, expires);
  const scope = sealScope(seed, id, { ...told, roles });
  return enter(client, room, token, holder.id, { type: 'invitation', roles, ...holder.fields, scope });
}

/** Newest first. */
export async function listLinks(client: PeerClient, room: Id): Promise<LinkView[]> {
  const [{ replica }, { publicUrl }] = await Promise.all([
    client.rooms.held.open(room),
    client.accounts.relayInfo(),
  ]);
  const keyring = await replica.keyring();
  const { state } = replica;
  // A clock that is ahead must not hide a link that still works, which could then not be revoked.
  const relaysTime = await relayTime(client.connection).catch(() => Infinity);
  const links = [...state.links(Math.min(Date.now(), relaysTime + CLOCK_TOLERANCE_MS))];
  const makers = await client.accounts.profiles(links.map(([, { actor }]) => actor));
  const views = links.map(([id, entry], at): LinkView => {
    const { actor, change, node } = entry;
    const token =
      actor === keyring.holder.id
        ? unlessGarbled(() => openToken(keyring.holder, room, change.token))
        : undefined;
    return {
      id,
      ...(change.type === 'link'
        ? { kind: change.kind, ...unlessGarbled(() => openTarget(keyring, room, change)) }
        : { kind: 'invitation', roles: change.roles }),
      maker: { id: actor, username: makers[at]?.username ?? '' },
      locator: change.locator,
      made: node.time,
      expires: change.expires,
      mayRevoke: mayRevoke(keyring.holder.id, entry, state),
      url: token && urlOf(publicUrl, token),
      hasPassword: token && token.purpose === 'link-with-password',
    };
  });
  return views.sort((a, b) => b.made - a.made);
}

function targetOf({ kind, path = '', uploadLimit }: LinkOptions): LinkTarget {
  if (kind === 'room') return { path: '' };
  checkPath(path);
  if (kind === 'file' && path === '') throw new NanoError('invalid-input', 'Choose the file to share.');
  if (kind !== 'upload') return { path };
  if (uploadLimit !== undefined && Number.isSafeInteger(uploadLimit) && uploadLimit > 0)
    return { path, uploadLimit };
  throw new NanoError('invalid-input', 'An upload link needs a size limit above zero.');
}

interface Prepared {
  seed: Uint8Array;
  told: { name: string; from: string; expires?: number };
  holder: { id: Id; fields: Pick<ChangeOf<'link'>, 'bundle' | 'locator' | 'expires' | 'token'> };
}

async function prepare(
  client: PeerClient,
  { replica }: HeldRoom,
  token: Token,
  expires?: number,
  password?: string,
): Promise<Prepared> {
  if (expires !== undefined && !(Number.isSafeInteger(expires) && expires > Date.now())) {
    throw new NanoError('invalid-input', 'The expiry must lie in the future.');
  }
  const disagreement = expires !== undefined && clockDisagreement(await relayTime(client.connection));
  if (disagreement) {
    const remedy = 'The link would not end when it should. Set the clock that is wrong, and try again.';
    throw new NanoError('invalid-input', `${disagreement} ${remedy}`);
  }
  const keyring = await replica.keyring();
  const seed = await seedOf(token, password);
  const { id, bundle } = deriveIdentity(seed);
  const from = (await client.accounts.current())?.username ?? '';
  return {
    seed,
    told: { name: readProfile(replica.state, keyring).name, from, expires },
    holder: {
      id,
      fields: { bundle, locator: locatorOf(token), expires, token: sealToken(keyring.holder, token) },
    },
  };
}

async function enter(
  client: PeerClient,
  room: HeldRoom,
  token: Token,
  id: Id,
  change: ChangeOf<'link' | 'invitation'>,
): Promise<MadeLink> {
  const [{ publicUrl, localOnly }] = await Promise.all([
    client.accounts.relayInfo(),
    submit(client, room, [change]),
  ]);
  return { id, url: urlOf(publicUrl, token), expires: change.expires, localOnly };
}

/** One link that another member garbled must not hide the rest, and can still be revoked. */
function unlessGarbled<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (hasCode(error, 'forged', 'malformed', 'limit-exceeded', 'not-ready', 'version-mismatch'))
      return undefined;
    throw error;
  }
}
