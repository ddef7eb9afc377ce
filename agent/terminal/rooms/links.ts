import { renderUnicodeCompact } from 'uqr';
import type { PeerClient } from '../../../common/client/peer-client.ts';
import { nameOf, quoted } from '../../../common/drive/path.ts';
import { NanoError } from '../../../common/errors.ts';
import type { LinkView, MadeLink } from '../../../common/links/making.ts';
import { locatorOf, parseToken } from '../../../common/links/token.ts';
import type { LinkKind } from '../../../common/rooms/graph/changes.ts';
import { exposureOf, LOCAL_ONLY, titleOf } from '../../../common/rooms/wording.ts';
import { variableOrAnswer } from '../accounts/questions.ts';
import { type Place, resolvePlace } from '../files/place.ts';
import { withClient } from '../terminal-client.ts';
import { columns, type Terminal } from '../terminal.ts';
import { printOutcome } from './rooms.ts';

const SHORT_ID_LENGTH = 8;
const ID_LENGTH = 52;

interface LinkFlags {
  expires?: number;
  password?: boolean;
  upload?: number;
  wholeRoom?: boolean;
  qr?: boolean;
}

export async function createLink(terminal: Terminal, typed: string, flags: LinkFlags): Promise<void> {
  const question = { message: 'Password for the link', hidden: true };
  const password = flags.password
    ? await variableOrAnswer(terminal, 'NANO_LINK_PASSWORD', question)
    : undefined;
  await withClient(terminal.home, async (client) => {
    const place = await resolvePlace(client, typed);
    const { room, path } = place;
    const kind = await kindOf(client, place, flags);
    const link = await client.links.create(room, {
      kind,
      path,
      password,
      expires: flags.expires,
      uploadLimit: flags.upload,
    });
    printMadeLink(terminal, link, { room, kind, path }, exposureOf(kind, nameOf(path)));
    if (flags.qr)
      for (const line of renderUnicodeCompact(link.url, { border: 2 }).split('\n')) terminal.note(line);
  });
}

export function listLinks(terminal: Terminal, typed: string): Promise<void> {
  return withClient(terminal.home, async (client) => {
    const links = await client.links.list(await resolveRoom(client, typed));
    const rows = links.map((link) => [
      link.id.slice(0, SHORT_ID_LENGTH),
      titleOf(link),
      link.maker.username,
      timeOf(link.expires) ?? 'never',
      link.url ?? '',
    ]);
    const records = links.map(({ id, kind, path, uploadLimit, roles, maker, made, expires, url }) => {
      return {
        id,
        kind,
        path,
        uploadLimit,
        roles,
        maker: maker.username,
        made: timeOf(made),
        expires: timeOf(expires),
        url,
      };
    });
    terminal.print(
      records,
      rows.length > 0 ? columns([['ID', 'SHARES', 'BY', 'EXPIRES', 'URL'], ...rows]) : 'No links.',
    );
  });
}

export function revokeLink(terminal: Terminal, typedRoom: string, typedLink: string): Promise<void> {
  return withClient(terminal.home, async (client) => {
    const room = await resolveRoom(client, typedRoom);
    const link = findLink(await client.links.list(room), typedLink.trim());
    printOutcome(
      terminal,
      await client.links.revoke(room, link.id),
      { room, id: link.id },
      `Revoked: ${titleOf(link)}`,
    );
  });
}

/** Standard output gets the URL alone, for scripts. */
export function printMadeLink(
  terminal: Terminal,
  { id, url, expires, localOnly }: MadeLink,
  details: object,
  exposure: string,
): void {
  terminal.print({ id, url, ...details, expires: timeOf(expires), localOnly }, url);
  terminal.note(expires === undefined ? exposure : `${exposure} It expires at ${timeOf(expires)}.`);
  if (localOnly) terminal.note(LOCAL_ONLY);
}

async function resolveRoom(client: PeerClient, typed: string): Promise<string> {
  return (await resolvePlace(client, typed)).room;
}

async function kindOf(
  client: PeerClient,
  { room, path }: Place,
  { wholeRoom, upload }: LinkFlags,
): Promise<LinkKind> {
  if (wholeRoom) {
    if (path === '' && upload === undefined) return 'room';
    throw new NanoError('invalid-input', '--whole-room takes a room without a path, and no --upload.');
  }
  const { type } = await client.drives.stat(room, path);
  if (type === 'broken')
    throw new NanoError('unreadable', `${quoted(path)} cannot be read, so it cannot be shared.`);
  if (upload === undefined) return type;
  if (type === 'folder') return 'upload';
  throw new NanoError('not-a-folder', `${quoted(path)} is a file. An upload link leads to a folder.`);
}

function findLink(links: LinkView[], typed: string): LinkView {
  const locator = typed.length > ID_LENGTH ? locatorOf(parseToken(typed)) : undefined;
  const [link, other] = links.filter((link) =>
    locator ? link.locator === locator : typed && link.id.startsWith(typed.toLowerCase()),
  );
  if (other) throw new NanoError('conflict', 'More than one link’s id starts like that. Give more of it.');
  if (!link) throw new NanoError('not-found', 'This room has no such link, or it has ended already.');
  return link;
}

function timeOf(time: number | undefined): string | undefined {
  return time === undefined ? undefined : ((new Date(time).toJSON() as string | null) ?? undefined);
}
