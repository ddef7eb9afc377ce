import { mkdir, writeFile } from 'node:fs/promises';
import path from 'node:path';
import { statusOperation } from '../../common/agents/admin-operations.ts';
import { shareFolder } from '../../common/agents/sharing.ts';
import { utf8 } from '../../common/encoding/bytes.ts';
import { signUp } from '../support/accounts.ts';
import { startAgent } from '../support/agent.ts';
import { NOW, shownMessages } from '../support/chat.ts';
import { startRelay } from '../support/relay.ts';
import { addMember, openLink } from '../support/rooms.ts';
import type { Scratch } from '../support/scratch.ts';

export const PASSCODE = '52970';
export const LINK_PASSWORD = 'garden gate';

/** More than a chunk, so that it travels the bulk way. */
const LARGE = new Uint8Array(300_000).fill(7);

export type Scenario = Awaited<ReturnType<typeof playScenario>>;

/** A small team's first day, which touches every store and most messages. `folder` becomes the drive. */
export async function playScenario(scratch: Scratch, folder: string, settings = {}) {
  const relay = await startRelay(scratch, { licences: true, ...settings });
  const owner = await signUp(scratch, relay, 'olivia');
  const { accounts, chat, content, drives, licences, links, rooms, search, trust } = owner.client;
  const licence = await relay.relay.licences.ledger.issue(owner.id, { agents: 2, days: 365 }, false);
  await licences.order({ kind: 'tokens', count: 2, agents: 1, days: 30 });
  const recoveryKey = await accounts.createRecoveryKey();

  await mkdir(path.join(folder, 'Plans'), { recursive: true });
  await writeFile(path.join(folder, 'Plans', 'roof.txt'), 'The roof is flat.');
  const agent = await startAgent(scratch, owner.client, { passcode: PASSCODE });
  const room = await shareFolder(owner.client, agent, { folder, name: 'Studio', links: true });
  const stack = { scratch, relay, agent, owner, room, folder };

  const member = await addMember(stack, 'ben', ['access', 'edit', 'share']);
  await addMember(stack, 'carla', ['access']).then(({ id }) => rooms.remove(room, id));
  await trust.setVerified(member.id, true);
  await owner.client.agents.sendVerified();
  await owner.client.channels.admin(agent.id, statusOperation, {});

  await drives.watch(room, '');
  await drives.mkdir(room, 'Inbox');
  await content.upload(room, 'Inbox/draft.txt', utf8('An old draft.'));
  await drives.copy(room, 'Inbox/draft.txt', 'Inbox/copy.txt');
  await drives.move(room, 'Inbox/copy.txt', 'Inbox/kept.txt');
  await drives.remove(room, 'Inbox/draft.txt');
  await content.upload(room, 'large.bin', LARGE);
  await (await content.open(room, 'large.bin')).bytes();
  await drives.emptyTrash(room, (await drives.remove(room, 'large.bin')).id);
  await Promise.all([
    drives.list(room, ''),
    drives.trash(room),
    drives.folderSize(room, ''),
    search.query({ query: 'roof' }),
  ]);

  const inRoom = { kind: 'room', id: room } as const;
  await chat.send(inRoom, { text: 'Welcome' }, NOW);
  await chat.send(inRoom, { text: 'Wrong room' }, NOW);
  await member.client.chat.send(inRoom, { text: 'Thanks' }, NOW);
  const [welcome, mistake] = await shownMessages(owner.client, inRoom);
  await chat.edit(inRoom, welcome!, 'Welcome, all', NOW);
  await chat.delete(inRoom, mistake!, NOW);
  await chat.markRead(inRoom, 1);
  await member.client.chat.send({ kind: 'dialogue', id: owner.id }, { text: 'Just between us' }, NOW);

  const urls = {
    room: (await links.create(room, { kind: 'room' })).url,
    folder: (await member.client.links.create(room, { kind: 'folder', path: 'Plans' })).url,
    file: (await links.create(room, { kind: 'file', path: 'Plans/roof.txt', password: LINK_PASSWORD })).url,
    upload: (await links.create(room, { kind: 'upload', path: 'Inbox', uploadLimit: 1_000_000 })).url,
    invitation: (await links.createInvitation(room, ['access'])).url,
  };
  const guest = (await openLink(scratch, urls.folder)).client;
  return { ...stack, member, guest, links: urls, recoveryKey, licence: licence.key };
}
