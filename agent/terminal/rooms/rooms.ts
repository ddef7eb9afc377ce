import { NanoError } from '../../../common/errors.ts';
import type { RoomDetails } from '../../../common/rooms/client/new-room.ts';
import type { Outcome } from '../../../common/rooms/client/submit.ts';
import type { Role } from '../../../common/rooms/roles.ts';
import type { RoomView } from '../../../common/rooms/room-view.ts';
import { PENDING } from '../../../common/rooms/wording.ts';
import { counted } from '../../../common/wording/amounts.ts';
import { requireYes } from '../accounts/questions.ts';
import { withClient } from '../terminal-client.ts';
import { columns, type Terminal } from '../terminal.ts';

interface RoomRecord {
  id: string;
  name: string;
  owned: boolean;
  roles: Role[];
  members: number;
  drive: 'none' | 'online' | 'offline';
  links: boolean;
  board: boolean;
}

export function listRooms(terminal: Terminal): Promise<void> {
  return withClient(terminal.home, async (client) => {
    await client.rooms.tend();
    const [rooms, invitations] = await Promise.all([client.rooms.list(), client.rooms.invitations()]);
    const records = rooms.map(recordOf);
    const rows = records.map(({ id, name, owned, roles, members, drive }) => [
      name,
      rankOf(owned, roles),
      String(members),
      drive,
      id,
    ]);
    terminal.print(
      records,
      rows.length > 0 ? columns([['NAME', 'YOU', 'MEMBERS', 'DRIVE', 'ID'], ...rows]) : [],
    );

    for (const { name, problem } of rooms) if (problem) terminal.note(`${name}: ${problem.message}`);
    for (const { name, pending } of rooms)
      if (pending.length > 0) terminal.note(`${name}: a removal is pending. ${PENDING}`);
    if (invitations.length > 0)
      terminal.note(
        `You have ${counted(invitations.length, 'invitation')}. See: nano-share rooms invitations`,
      );
    else if (rooms.length === 0 && !terminal.json)
      terminal.note('You are in no room yet. To make one: nano-share rooms create NAME');
  });
}

export function createRoom(terminal: Terminal, name: string, { links, board }: RoomDetails): Promise<void> {
  return withClient(terminal.home, async (client) => {
    const room = await client.rooms.create({ name, links, board });
    terminal.print(recordOf(room), `Created “${room.name}” (${room.id}).`);
  });
}

export async function changeRoom(
  terminal: Terminal,
  typed: string,
  options: RoomDetails & { picture?: string | false },
): Promise<void> {
  const { name, links, board, picture } = options;
  const avatar = picture
    ? await (await import('../accounts/settings.ts')).readAvatar(picture)
    : picture === false
      ? new Uint8Array()
      : undefined;
  await withClient(terminal.home, async (client) => {
    const { id } = await client.rooms.find(typed);
    const outcome = await client.rooms.update(id, { name, links, board, avatar });
    const record = recordOf(await client.rooms.get(id));
    const rows = [
      ['Name', record.name],
      ['Links', record.links ? 'allowed' : 'off'],
      ['Message board', record.board ? 'on' : 'off'],
    ];
    printOutcome(terminal, outcome, record, columns(rows));
  });
}

export function leaveRoom(terminal: Terminal, typed: string, { yes = false }): Promise<void> {
  return withClient(terminal.home, async (client) => {
    const { id, name, can } = await client.rooms.find(typed);
    if (!yes && !can.own) await requireYes(terminal, `Leave “${name}”?`);
    await client.rooms.leave(id);
    terminal.print({ id, name }, `You have left “${name}”.`);
  });
}

export function deleteRoom(terminal: Terminal, typed: string, { yes = false }): Promise<void> {
  return withClient(terminal.home, async (client) => {
    const { id, name, can } = await client.rooms.find(typed);
    if (!can.own) throw new NanoError('not-permitted', 'Only its owner can delete a room.');
    if (!yes) await requireYes(terminal, `Delete “${name}” and its chat for everyone?`);
    await client.rooms.delete(id);
    terminal.print({ id, name }, `Deleted “${name}”. Its folder and files are untouched.`);
  });
}

export function printOutcome(
  terminal: Terminal,
  { pending }: Outcome,
  value: object,
  lines: string | string[],
): void {
  terminal.print({ ...value, pending }, lines);
  if (pending) terminal.note(`Pending. ${PENDING}`);
}

export function rankOf(owner: boolean, roles: Role[]): string {
  return owner ? 'owner' : roles.join(',');
}

function recordOf({ id, name, can, roles, members, agent, settings }: RoomView): RoomRecord {
  const drive = !agent ? 'none' : agent.online ? 'online' : 'offline';
  return { id, name, owned: can.own, roles, members: members.length, drive, ...settings };
}
