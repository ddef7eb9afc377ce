import { retry } from '../../common/async/retry.ts';
import type { PeerClient } from '../../common/client/peer-client.ts';
import type { Role } from '../../common/rooms/roles.ts';
import { shareFolder } from '../../common/agents/sharing.ts';
import { NanoError } from '../../common/errors.ts';
import { signUp, type TestUser } from './accounts.ts';
import { newClient } from './client.ts';
import type { Scratch } from './scratch.ts';
import type { Stack } from './stack.ts';

/** Signs someone up, and has them accept the owner's invitation to the stack's room. Roles do not imply others. */
export async function addMember(stack: Stack, username: string, roles: Role[] = []) {
  const member = await signUp(stack.scratch, stack.relay, username);
  await stack.owner.client.rooms.invite(stack.room, username, roles);
  await member.client.rooms.accept(stack.room);
  return member;
}

/** A new device that has opened a link, as `client.links.create` gives it. */
export async function openLink(
  scratch: Scratch,
  url: string,
  password?: string,
  relayUrl = url.split('#')[0]!,
) {
  const client = newClient(scratch, relayUrl);
  const view = await client.links.open(url, password);
  return { client, room: view.id, view };
}

/** Accepts an invitation link, and waits for the grant. */
export async function joinByLink(client: PeerClient, url: string) {
  const room = await client.links.acceptInvitation(url);
  return retry(() => client.rooms.get(room), { attempts: 8 });
}

/** Another room of the owner's on the same drive, with these people in it. It allows links. */
export async function addRoom(stack: Stack, members: [TestUser, ...Role[]][] = [], name = 'Another room') {
  const room = await shareFolder(stack.owner.client, stack.agent, {
    folder: stack.folder,
    name,
    links: true,
  });
  for (const [member, ...roles] of members) {
    await stack.owner.client.rooms.invite(room, member.username, roles);
    await member.client.rooms.accept(room);
  }
  return room;
}

/** The same device, with its stores, after a restart. */
export async function restartClient(scratch: Scratch, client: PeerClient) {
  client.close();
  const restarted = newClient(scratch, client.platform.transport.relayUrl, client.platform);
  await restarted.accounts.resume();
  await restarted.connection.ready();
  return restarted;
}

/** Resolves to the code that `work` fails with, or else to `done`. */
export function outcomeOf(work: Promise<unknown>) {
  return work.then(
    () => 'done',
    (error) => (error instanceof NanoError ? error.code : Promise.reject(error)),
  );
}
