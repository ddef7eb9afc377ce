import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { afterAll, afterEach, beforeAll, expect, test, vi } from 'vitest';
import { insist } from '../model/insist.ts';
import { startWorld, type World } from '../model/world.ts';
import { NOW, shownTexts } from '../support/chat.ts';
import { openLink, outcomeOf } from '../support/rooms.ts';
import { Scratch } from '../support/scratch.ts';

// The relay and the agent are processes here, so that each has a clock of its own. The devices share this one's.

const HOUR = 3_600_000;
const YEARS = 1000 * 24 * HOUR;
const PARTIES = ['device', 'agent', 'relay'] as const;
type Party = (typeof PARTIES)[number];

const scratch = new Scratch();
const shifts = scratch.folder();
const realNow = Date.now;
let world: World;

function setClock(party: Party, shift: number) {
  if (party === 'device') return void vi.spyOn(Date, 'now').mockImplementation(() => realNow() + shift);
  fs.writeFileSync(path.join(shifts, 'next'), String(shift));
  fs.renameSync(path.join(shifts, 'next'), path.join(shifts, party));
}

/** The environment of a process whose clock follows `setClock`. */
function shiftable(party: Party) {
  setClock(party, 0);
  const shift = `Number(readFileSync(${JSON.stringify(path.join(shifts, party))}, 'utf8'))`;
  const source = `import { readFileSync } from 'node:fs'; const { now } = Date; Date.now = () => now() + ${shift};`;
  return { NODE_OPTIONS: `--import=data:text/javascript;base64,${btoa(source)}` };
}

beforeAll(async () => {
  world = await startWorld(scratch, [], { relay: shiftable('relay'), agent: shiftable('agent') });
  await insist(() => world.owner.client.drives.list(world.room, ''));
});
afterEach(() => PARTIES.forEach((party) => setClock(party, 0)));
afterAll(() => scratch.dispose().finally(vi.restoreAllMocks));

const linkFor = (lifetime: number) =>
  world.owner.client.links.create(world.room, { kind: 'room', expires: Date.now() + lifetime });
const visit = async (url: string) => (await openLink(scratch, url)).client.drives.list(world.room, '');

test.each(PARTIES)('transfers and chat go on in order while the %s’s clock jumps about', async (party) => {
  const { content, chat } = world.owner.client;
  const room = { kind: 'room', id: world.room } as const;
  const texts = [];
  for (const shift of [YEARS, -YEARS, 5 * HOUR, -5 * HOUR]) {
    const [name, bytes] = [`${party} ${shift}`, randomBytes(300_000)];
    await content.upload(world.room, name, bytes);
    const download = await content.open(world.room, name);
    setClock(party, shift);
    expect(bytes.equals(await download.bytes())).toBe(true);
    await chat.send(room, { text: name }, NOW);
    texts.push(name);
  }
  expect((await shownTexts(world.owner.client, room)).slice(-4)).toEqual(texts);
});

test.each([
  ['device', YEARS, '1,000 days ahead of'],
  ['device', -5 * HOUR, '5 hours behind'],
  ['relay', 5 * HOUR, '5 hours behind'],
] as const)('no link gets an expiry while the %s’s clock is off by %i ms', async (party, shift, wording) => {
  setClock(party, shift);
  await expect(linkFor(HOUR)).rejects.toThrow(`This device’s clock is ${wording} the relay’s`);
  await visit((await world.owner.client.links.create(world.room, { kind: 'room' })).url);
});

test('a device whose clock is ahead neither ends a link, nor hides it from its maker', async () => {
  const { rooms, links } = world.owner.client;
  const { id, url } = await linkFor(HOUR);
  const { epoch } = await rooms.stateAt(world.room);
  setClock('device', YEARS);
  await rooms.tend();
  expect((await rooms.stateAt(world.room)).epoch).toBe(epoch);
  expect((await links.list(world.room)).map((link) => link.id)).toContain(id);
  await visit(url);
});

test.each([
  ['relay', 'agent'],
  ['agent', 'relay'],
] as const)('a link ends by the %s’s clock, however far behind the %s’s is', async (right, behind) => {
  const { url } = await linkFor(HOUR);
  await visit(url);
  setClock(behind, -YEARS);
  setClock(right, 2 * HOUR);
  expect(await outcomeOf(visit(url))).toBe('expired');
});
