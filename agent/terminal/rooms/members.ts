import { normaliseUsername } from '../../../common/accounts/typed-text.ts';
import { retry } from '../../../common/async/retry.ts';
import type { PeerClient } from '../../../common/client/peer-client.ts';
import { type Id, idSchema } from '../../../common/encoding/schemas.ts';
import { hasCode, NanoError } from '../../../common/errors.ts';
import { findByName } from '../../../common/rooms/client/find-room.ts';
import { type Role, withAccess } from '../../../common/rooms/roles.ts';
import { LOCAL_ONLY } from '../../../common/rooms/wording.ts';
import { withClient } from '../terminal-client.ts';
import { columns, type Terminal } from '../terminal.ts';
import { printMadeLink } from './links.ts';
import { printOutcome, rankOf } from './rooms.ts';

/** With the usual back-off, a few seconds: enough for an agent that is online to enter the grant. */
const JOIN_ATTEMPTS = 6;
const INVITATION_LINK = /(#|%23)\/join\/|^\s*[a-z2-7]{100,}\s*$/i;
const STATUS_WORDS = { joined: '', invited: 'invited', removing: 'removal pending' };

export function listMembers(terminal: Terminal, typed: string): Promise<void> {
  return withClient(terminal.home, async (client) => {
    await client.rooms.tend();
    const members = await client.rooms.members((await client.rooms.find(typed)).id);
    const rows = members.map(({ id, username, owner, roles, verified, status }) => {
      const trust = id === client.principal.id ? 'you' : verified ? 'verified' : 'not verified';
      return [username, rankOf(owner, roles), trust, STATUS_WORDS[status]];
    });
    const records = members.map(({ id, username, owner, roles, verified, status }) => ({
      id,
      username,
      owner,
      roles,
      verified,
      status,
    }));
    terminal.print(records, columns([['USERNAME', 'ROLES', 'IDENTITY'], ...rows]));
  });
}

export function invite(
  terminal: Terminal,
  typed: string,
  username: string | undefined,
  { roles = [], expires }: { roles?: Role[]; expires?: number },
): Promise<void> {
  if (username !== undefined && expires !== undefined) {
    throw new NanoError(
      'invalid-input',
      '--expires is for an invitation link. Leave out the username to make one.',
    );
  }
  return withClient(terminal.home, async (client) => {
    const room = await client.rooms.find(typed);
    if (username === undefined) {
      const link = await client.links.createInvitation(room.id, roles, expires);
      return printMadeLink(
        terminal,
        link,
        { room: room.id, kind: 'invitation' },
        `It lets one person join “${room.name}”.`,
      );
    }
    const [id, { localOnly }] = await Promise.all([
      client.rooms.invite(room.id, username, roles),
      client.accounts.relayInfo(),
    ]);
    const name = normaliseUsername(username);
    terminal.print(
      { room: room.id, id, username: name, roles: withAccess(roles) },
      `Invited ${name} to “${room.name}”.`,
    );
    if (localOnly) terminal.note(LOCAL_ONLY);
  });
}

export function listInvitations(terminal: Terminal): Promise<void> {
  return withClient(terminal.home, async (client) => {
    const invitations = (await client.rooms.invitations()).map(({ room, name, from, waiting }) => ({
      room,
      name,
      from,
      waiting,
    }));
    const rows = invitations.map(({ room, name, from, waiting }) => [
      name,
      from,
      waiting ? 'accepted, not entered yet' : 'open',
      room,
    ]);
    terminal.print(
      invitations,
      rows.length > 0 ? columns([['NAME', 'FROM', 'STATUS', 'ID'], ...rows]) : 'No invitations.',
    );
  });
}

export function accept(terminal: Terminal, typed: string): Promise<void> {
  return withClient(terminal.home, async (client) => {
    const id = INVITATION_LINK.test(typed)
      ? await client.links.acceptInvitation(typed)
      : await acceptByName(client, typed);
    try {
      const { name } = await retry(() => client.rooms.get(id), { attempts: JOIN_ATTEMPTS });
      await client.rooms.tend();
      terminal.print({ room: id, name, waiting: false }, `You have joined “${name}”.`);
    } catch (error) {
      if (!hasCode(error, 'not-ready')) throw error;
      terminal.print(
        { room: id, waiting: true },
        'Accepted. The room opens once its owner or its computer is online.',
      );
    }
  });
}

export function decline(terminal: Terminal, typed: string): Promise<void> {
  return withClient(terminal.home, async (client) => {
    const { id, name } = await findInvitation(client, typed);
    await client.rooms.leave(id);
    terminal.print({ room: id, name }, `Declined the invitation to “${name}”.`);
  });
}

export function changeRoles(
  terminal: Terminal,
  typed: string,
  person: string,
  change: { add?: Role[]; drop?: Role[] },
): Promise<void> {
  return withClient(terminal.home, async (client) => {
    const { room, id, username } = await findMember(client, typed, person);
    const outcome = await client.rooms.changeRoles(room, id, change);
    const roles = (await client.rooms.get(room)).members.find((member) => member.id === id)?.roles ?? [];
    printOutcome(terminal, outcome, { room, id, username, roles }, `${username}: ${roles.join(', ')}`);
  });
}

export function remove(terminal: Terminal, typed: string, person: string): Promise<void> {
  return withClient(terminal.home, async (client) => {
    const member = await findMember(client, typed, person);
    printOutcome(
      terminal,
      await client.rooms.remove(member.room, member.id),
      member,
      `Removed ${member.username}.`,
    );
  });
}

async function acceptByName(client: PeerClient, typed: string): Promise<Id> {
  const { id } = await findInvitation(client, typed);
  await client.rooms.accept(id);
  return id;
}

async function findInvitation(client: PeerClient, typed: string): Promise<{ id: Id; name: string }> {
  const open = (await client.rooms.invitations()).filter(({ waiting }) => !waiting);
  return findByName(
    open.map(({ room, name }) => ({ id: room, name })),
    typed,
    'invitation',
  );
}

/** Among the members, so that someone whose account is gone can be removed too. */
async function findMember(
  client: PeerClient,
  typed: string,
  person: string,
): Promise<{ room: Id; id: Id; username: string }> {
  const room = await client.rooms.find(typed);
  const wanted = idSchema.safeParse(person).success ? person : normaliseUsername(person);
  const member = (await client.rooms.members(room.id)).find(
    ({ id, username }) => wanted === id || wanted === username,
  );
  if (!member) throw new NanoError('not-found', `${wanted} is not in “${room.name}”.`);
  return { room: room.id, id: member.id, username: member.username };
}
