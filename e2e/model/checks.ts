import path from 'node:path';
import { expect } from 'vitest';
import type { PeerClient } from '../../common/client/peer-client.ts';
import { idOf } from '../../common/crypto/identity.ts';
import { changesOf } from '../../common/rooms/graph/block.ts';
import { freshnessOf } from '../../common/rooms/keys/epochs.ts';
import { openLink, outcomeOf } from '../support/rooms.ts';
import { Scratch } from '../support/scratch.ts';
import type { Actor } from './actor.ts';
import { FIRST_SHARED, labelsOnDisk } from './contents.ts';
import { insist } from './insist.ts';
import { DELETED, type Speaker } from './speaker.ts';
import type { Steward } from './steward.ts';
import type { World } from './world.ts';

/** Resolves to the paths of the drive's files. */
export function checkDisk({ folder }: World, actors: Actor[]) {
  const onDisk = [...labelsOnDisk(folder)];
  const inTrash = [...labelsOnDisk(path.join(folder, '.nano-share/trash')).values()];
  const isShared = ([name]: [string, string]) => name.startsWith('shared/');
  expect(new Map(onDisk.filter((file) => !isShared(file)))).toEqual(
    new Map(actors.flatMap(({ files }) => [...files])),
  );
  // Each save of the shared file is that file, a conflict copy beside it, or a replaced version in the trash.
  expect([...onDisk.filter(isShared).map(([, label]) => label), ...inTrash].sort()).toEqual(
    [FIRST_SHARED, ...actors.flatMap(({ sharedSaves, trash }) => [...sharedSaves, ...trash])].sort(),
  );
  return onDisk.map(([name]) => name).sort();
}

export async function checkListings({ room }: World, devices: PeerClient[], paths: string[]) {
  const views = [];
  for (const { drives } of devices) {
    const steps = await insist(() => drives.walk(room, '', { fresh: true }));
    views.push(steps.filter(({ entry }) => entry.type === 'file').sort((a, b) => (a.path < b.path ? -1 : 1)));
  }
  expect(views[0]!.map((step) => step.path)).toEqual(paths);
  for (const view of views) expect(view).toEqual(views[0]);
}

export async function checkChat({ room }: World, devices: PeerClient[], speakers: Speaker[]) {
  const sent = speakers.reduce((total, speaker) => total + speaker.sent, 0);
  const views = [];
  for (const { chat } of devices) {
    const timeline = (from?: number) => insist(() => chat.timeline({ kind: 'room', id: room }, from));
    await expect.poll(async () => (await timeline()).length).toBe(sent);
    views.push((await timeline(0)).rows);
  }
  for (const view of views) expect(view).toEqual(views[0]);
  const posts = views[0]!.filter((row) => row.type === 'message');
  expect(views[0]!.filter((row) => row.type === 'gap' || row.displaced || row.problem)).toEqual([]);
  for (const { client, posts: expected } of speakers) {
    const own = posts.filter(({ author }) => author === client.principal.id);
    expect(own.map(({ key, content }) => [key, content?.text ?? DELETED])).toEqual([...expected]);
  }
}

/** All devices come to hold one graph, whose key nobody has who is out, and which says what the stewards did. */
export async function checkRoom({ room }: World, devices: PeerClient[], stewards: Steward[]) {
  const states = () => Promise.all(devices.map(({ rooms }) => insist(() => rooms.stateAt(room))));
  const verdicts = async () => new Set((await states()).map((each) => `${freshnessOf(each)} ${each.heads}`));
  await expect.poll(async () => [...(await verdicts())]).toEqual([expect.stringMatching(/^fresh /)]);

  const { graph } = (await devices[0]!.rooms.held.open(room)).replica;
  const changes = graph.history.since([]).flatMap(changesOf);
  for (const { client, visitor, roles, counts, openLinks, unanswered } of stewards) {
    expect(graph.state.rankOf(visitor.id).roles).toEqual(roles);
    expect(counts).toMatchObject({
      grant: changes.filter((each) => each.type === 'grant' && idOf(each.member) === visitor.id).length,
      remove: changes.filter((each) => each.type === 'remove' && each.member === visitor.id).length,
      roles: changes.filter((each) => each.type === 'roles' && each.member === visitor.id).length,
    });
    const made = [...graph.state.links()].filter(([, { actor }]) => actor === client.principal.id);
    const answered = made.filter(([, { change }]) => !unanswered.has(change.expires!));
    expect(answered.map(([id]) => id).sort()).toEqual([...openLinks.keys()].sort());
    expect(new Set(made.map(([, { change }]) => change.expires)).size).toBe(made.length);
  }
  return graph.state.epochs.length;
}

/** Each steward's newest open link leads to the drive, and the one that they revoked last does not. */
export async function checkLinks({ room }: World, stewards: Steward[]) {
  const scratch = new Scratch();
  const visit = async (url: string) => (await openLink(scratch, url)).client.drives.list(room, '');
  for (const { openLinks, revokedLinks } of stewards) {
    for (const url of [...openLinks.values()].slice(-1)) await insist(() => visit(url));
    for (const url of [...revokedLinks.values()].slice(-1)) {
      expect(await outcomeOf(insist(() => visit(url)))).toBe('revoked');
    }
  }
  await scratch.dispose();
}
