import {
  browseOperation,
  createDriveOperation,
  deleteDriveOperation,
  detachOperation,
} from '../../../common/agents/admin-operations.ts';
import {
  attachDrive,
  detachInGraphs,
  type ManagedAgent,
  shareFolder,
} from '../../../common/agents/sharing.ts';
import { describeAbilities, type Review, reviewWarnings } from '../../../common/agents/review.ts';
import { folderName } from '../../../common/agents/wording.ts';
import type { PeerClient } from '../../../common/client/peer-client.ts';
import { type Id, idSchema } from '../../../common/encoding/schemas.ts';
import { messageOf } from '../../../common/errors.ts';
import { counted } from '../../../common/wording/amounts.ts';
import { withClient } from '../terminal-client.ts';
import { columns } from '../terminal.ts';
import type { Invocation } from './invocation.ts';
import { withOwnedTarget, withTarget } from './target.ts';

export async function share(invocation: Invocation, typed: string): Promise<void> {
  const folder = invocation.folder(typed);
  const room = await withOwnedTarget(invocation, (agent, client) =>
    shareAsRoom(client, agent, folder, invocation.options),
  );
  invocation.print(
    { room: room.id, name: room.name, path: folder },
    `The new room "${room.name}" shows ${folder}.`,
  );
}

/** Unless it is given a name, the room gets the folder's, with a number if another room has that. */
export async function shareAsRoom(
  client: PeerClient,
  agent: ManagedAgent,
  folder: string,
  { name: given, links = true }: { name?: string; links?: boolean } = {},
): Promise<{ id: Id; name: string }> {
  const taken = new Set((await client.rooms.list()).map((room) => room.name));
  let name = given ?? folderName(folder);
  for (let number = 2; !given && taken.has(name); number++) name = `${folderName(folder)} ${number}`;
  return { id: await shareFolder(client, agent, { folder, name, links }), name };
}

export async function listFolders(invocation: Invocation, typed?: string): Promise<void> {
  const path = typed && invocation.folder(typed);
  const listing = await withTarget(invocation, (agent) => agent.run(browseOperation, { path }));
  const { folders, omitted, refusal } = listing;
  const more = omitted > 0 ? [`  and ${omitted} more`] : [];
  invocation.print({ path: listing.path, folders, omitted, refusal }, [
    listing.path,
    ...folders.map((name) => `  ${name}`),
    ...more,
  ]);
}

export async function createDrive(invocation: Invocation, typed: string): Promise<void> {
  const path = invocation.folder(typed);
  const drive = await withTarget(invocation, (agent) => agent.run(createDriveOperation, { path }));
  invocation.print(
    drive,
    `${drive.path} is a drive. To show it in a room: nano-share agent attach FOLDER ROOM`,
  );
}

export async function removeDrive(invocation: Invocation, typed: string): Promise<void> {
  const path = invocation.folder(typed);
  await withTarget(invocation, async (agent) => {
    const { rooms } = await agent.run(deleteDriveOperation, { path });
    await tellRooms(invocation, agent, rooms);
  });
  invocation.print({ path }, `${path} is no longer shared. Its files are untouched.`);
}

export async function attach(invocation: Invocation, typed: string, roomName: string): Promise<void> {
  const folder = invocation.folder(typed);
  await withOwnedTarget(invocation, async (agent, client) => {
    const review = await client.agents.review((await client.rooms.find(roomName)).id);
    const { room } = review;
    if (invocation.interactive) for (const line of reviewLines(review)) invocation.note(line);
    await invocation.confirm(
      `Give this folder to ${review.members.map(({ username }) => username).join(', ')}?`,
    );
    await attachDrive(client, agent, { folder, room: room.id, reviewed: room.heads });
    invocation.print({ room: room.id, path: folder }, `The room "${room.name}" shows ${folder}.`);
  });
}

export async function detach(invocation: Invocation, typed: string): Promise<void> {
  const findRoom = (): Promise<Id> =>
    withClient(invocation.home, async (client) => (await client.rooms.find(typed)).id);
  const room = idSchema.safeParse(typed).data ?? (await findRoom());
  await withTarget(invocation, async (agent) => {
    await agent.run(detachOperation, { room });
    await tellRooms(invocation, agent, [room]);
  });
  invocation.print({ room }, 'This computer no longer serves the room. The drive and its files stay.');
}

/** Whoever is at the computer can always stop sharing, even with no sign-in or no relay. */
async function tellRooms(invocation: Invocation, agent: ManagedAgent, rooms: Id[]): Promise<void> {
  if (rooms.length === 0) return;
  await withClient(invocation.home, (client) => detachInGraphs(client, agent.id, rooms)).catch((error) => {
    invocation.note(`The room still lists this computer, and gets nothing from it. ${messageOf(error)}`);
  });
}

function reviewLines(review: Review): string[] {
  const rows = review.members.map((member) => {
    const trust = member.verified ? 'verified' : 'not verified';
    return [`  ${member.username}`, describeAbilities(member), member.owner ? 'you' : trust];
  });
  const heading = `The room "${review.room.name}" has ${counted(rows.length, 'member')}:`;
  return [heading, ...columns(rows), ...reviewWarnings(review)];
}
