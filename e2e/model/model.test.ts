import fs from 'node:fs';
import path from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { afterAll, expect, test } from 'vitest';
import type { Role } from '../../common/rooms/roles.ts';
import type { TestUser } from '../support/accounts.ts';
import { Scratch } from '../support/scratch.ts';
import { Actor, SHARED_FILE } from './actor.ts';
import { checkChat, checkDisk, checkLinks, checkListings, checkRoom } from './checks.ts';
import { contentOf, FIRST_SHARED, labelsOnDisk } from './contents.ts';
import { insist, insistUntil } from './insist.ts';
import { Random } from './random.ts';
import { Steward } from './steward.ts';
import { startWorld, type World } from './world.ts';

// The seed fixes each actor's choices and the order of the faults. Where a kill lands is up to the scheduler.
const SEED = process.env.NANO_TEST_SEED ?? '5297';
const KILLS = Number(process.env.NANO_MODEL_KILLS ?? 6);
const KILLS_PER_ROUND = 50;

const scratch = new Scratch();
afterAll(() => scratch.dispose());

const random = new Random(`${SEED} faults`);
const faults = { agent: 0, relay: 0, cuts: 0 };
const killsSoFar = () => faults.agent + faults.relay;

function sum<T>(items: T[], count: (item: T) => number) {
  return items.reduce((total, item) => total + count(item), 0);
}

/** The owner and an admin, who each look after a visitor, and an editor. */
async function cast({ owner, people, room }: World) {
  const [admin, editor, ...visitors] = people as [TestUser, TestUser, ...TestUser[]];
  const admit = async ({ client, username }: TestUser, roles: Role[]) => {
    await insistUntil('already-exists', () => owner.client.rooms.invite(room, username, roles));
    await insist(() => client.rooms.accept(room));
  };
  await admit(admin, ['edit', 'share', 'admin']);
  await admit(editor, ['edit']);
  return [owner, admin, editor].map(({ username, client }, at) => {
    const choices = new Random(`${SEED} ${username}`);
    const steward = visitors[at] && new Steward(client, visitors[at], room, choices);
    return new Actor(username, client, room, choices, steward);
  });
}

/** Waits for work to be under way before each fault, so that a kill meets changes in flight. */
async function wreakHavoc(world: World, actors: Actor[], kills: number, stopped: AbortSignal) {
  const writes = () => sum(actors, ({ counts }) => counts.writes);
  while (killsSoFar() < kills && !stopped.aborted) {
    const enough = writes() + 2 + random.below(6);
    await expect
      .poll(() => writes() >= enough || stopped.aborted, { interval: 5, timeout: 120_000 })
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

/** Lets the actors work through the faults, until there have been `kills` in all and they have come to rest. */
async function playRound(world: World, actors: Actor[], kills: number) {
  const end = new AbortController();
  const act = async (actor: Actor) => {
    while (!end.signal.aborted) await actor.step();
  };
  const parts = [wreakHavoc(world, actors, kills, end.signal), ...actors.map(act)];
  await Promise.all(parts.map((part) => part.finally(() => end.abort())));
}

/** Resolves to a line that counts what was checked. */
async function checkEverything(world: World, actors: Actor[]) {
  const stewards = actors.flatMap(({ steward }) => steward ?? []);
  const speakers = [...actors.map(({ voice }) => voice), ...stewards.map((each) => each.visitorsVoice)];
  const visitors = stewards.filter(({ roles }) => roles.length > 0).map(({ visitor }) => visitor);
  const devices = [...actors, ...visitors].map(({ client }) => client);
  const epochs = await checkRoom(world, devices, stewards);
  await checkListings(world, devices, checkDisk(world, actors));
  await checkChat(world, devices, speakers);
  await checkLinks(world, stewards);
  const done = [
    `${sum(actors, ({ counts }) => counts.writes)} writes`,
    `${sum(actors, ({ counts }) => counts.reads)} reads`,
    `${sum(speakers, ({ sent }) => sent)} messages`,
    `${sum(stewards, ({ counts }) => sum(Object.values(counts), Number))} room changes`,
    `${epochs} epochs`,
  ];
  return `${faults.agent} agent kills, ${faults.relay} relay kills, ${faults.cuts} cuts; ${done.join(', ')}`;
}

const timeout = 120_000 + KILLS * 20_000;

test(`all that was acknowledged is there exactly once after ${KILLS} kills`, { timeout }, async () => {
  const world = await startWorld(scratch, ['ben', 'cleo', 'dora', 'emil']);
  fs.mkdirSync(path.join(world.folder, 'shared'));
  fs.writeFileSync(path.join(world.folder, SHARED_FILE), contentOf(FIRST_SHARED));
  const actors = await cast(world);
  const began = performance.now();
  while (killsSoFar() < KILLS) {
    await playRound(world, actors, Math.min(KILLS, killsSoFar() + KILLS_PER_ROUND));
    const counts = await checkEverything(world, actors);
    console.info(`Seed ${SEED}, after ${Math.round((performance.now() - began) / 1000)} s: ${counts}.`);
  }
});
