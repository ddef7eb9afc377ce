import fs from 'node:fs';
import path from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { afterAll, expect, test } from 'vitest';
import { shownTexts } from '../support/chat.ts';
import { Scratch } from '../support/scratch.ts';
import { Actor, insist, SHARED_FILE } from './actor.ts';
import { contentOf, labelsOnDisk } from './contents.ts';
import { Random } from './random.ts';
import { startWorld } from './world.ts';

// The seed fixes each actor's choices and the order of the faults. Where a kill lands is up to the scheduler.
const SEED = process.env.NANO_TEST_SEED ?? '5297';
const KILLS = Number(process.env.NANO_MODEL_KILLS ?? 6);
const KILLS_PER_ROUND = 25;
const FIRST_SHARED = 'first 0 10';

type World = Awaited<ReturnType<typeof startWorld>>;

const scratch = new Scratch();
afterAll(() => scratch.dispose());

const random = new Random(`${SEED} faults`);
const faults = { agent: 0, relay: 0, cuts: 0 };
const killsSoFar = () => faults.agent + faults.relay;

const sum = (actors: Actor[], count: (actor: Actor) => number) =>
  actors.reduce((total, actor) => total + count(actor), 0);

/** Waits for work to be under way before each fault, so that a kill meets changes in flight. */
async function wreakHavoc(world: World, actors: Actor[], kills: number, stopped: AbortSignal) {
  const writes = () => sum(actors, ({ counts }) => counts.writes);
  while (killsSoFar() < kills && !stopped.aborted) {
    const enough = writes() + 2 + random.below(8);
    await expect
      .poll(() => writes() >= enough || stopped.aborted, { interval: 2, timeout: 120_000 })
      .toBe(true);
    await pause(random.below(20));
    const fault = random.pick(['agent', 'agent', 'relay', 'both', 'cut', 'cut'] as const);
    const victims = (['agent', 'relay'] as const).filter((name) => fault === name || fault === 'both');
    await Promise.all(victims.map((name) => world[name].kill().then(() => faults[name]++)));
    if (fault === 'cut') {
      random.pick(world.cables)!.cut();
      faults.cuts++;
    }
    labelsOnDisk(world.folder);
  }
}

function checkDisk({ folder }: World, actors: Actor[]) {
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

async function checkDevices({ room }: World, actors: Actor[], paths: string[]) {
  const views = [];
  for (const { client } of actors) {
    const steps = await insist(() => client.drives.walk(room, '', { fresh: true }));
    const files = steps
      .filter(({ entry }) => entry.type === 'file')
      .sort((a, b) => (a.path < b.path ? -1 : 1));
    expect(files.map((step) => step.path)).toEqual(paths);
    const chat = () => insist(() => shownTexts(client, { kind: 'room', id: room }));
    await expect
      .poll(async () => (await chat()).length)
      .toBeGreaterThanOrEqual(sum(actors, ({ messages }) => messages.length));
    views.push({ files, chat: await chat() });
  }
  for (const view of views) expect(view).toEqual(views[0]);
  const { chat } = views[0]!;
  expect(chat).toHaveLength(sum(actors, ({ messages }) => messages.length));
  for (const { name, messages } of actors)
    expect(chat.filter((text) => text.startsWith(name))).toEqual(messages);
}

/** Lets the actors work through the faults, until there have been `kills` in all and they have come to rest. */
async function playRound(world: World, actors: Actor[], kills: number) {
  const end = new AbortController();
  const act = async (actor: Actor) => {
    while (!end.signal.aborted) await actor.step();
  };
  const parts = [wreakHavoc(world, actors, kills, end.signal), ...actors.map(act)];
  await Promise.all(parts.map((part) => part.finally(() => end.abort())));
}

function summary(actors: Actor[]) {
  const count = (name: keyof Actor['counts']) => `${sum(actors, ({ counts }) => counts[name])} ${name}`;
  const done = `${count('writes')}, ${count('reads')}, ${sum(actors, ({ messages }) => messages.length)} messages`;
  return `Seed ${SEED}: ${faults.agent} agent kills, ${faults.relay} relay kills, ${faults.cuts} cuts; ${done}.`;
}

const timeout = 120_000 + KILLS * 20_000;

test(`all that was acknowledged is there exactly once after ${KILLS} kills`, { timeout }, async () => {
  const world = await startWorld(scratch);
  fs.mkdirSync(path.join(world.folder, 'shared'));
  fs.writeFileSync(path.join(world.folder, SHARED_FILE), contentOf(FIRST_SHARED));
  const actors = world.devices.map(
    ({ name, client }) => new Actor(name, client, world.room, new Random(`${SEED} ${name}`)),
  );
  while (killsSoFar() < KILLS) {
    await playRound(world, actors, Math.min(KILLS, killsSoFar() + KILLS_PER_ROUND));
    await checkDevices(world, actors, checkDisk(world, actors));
    console.info(summary(actors));
  }
});
