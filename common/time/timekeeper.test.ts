import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { MemoryStore } from '../store/memory-store.ts';
import { Timekeeper } from './timekeeper.ts';

const DAY = 24 * 3_600_000;
const YEARS = 3650 * DAY;

let store: MemoryStore;
let keeper: Timekeeper;

async function start() {
  keeper = new Timekeeper(store, (error) => expect.unreachable(String(error)));
  await keeper.start();
}

async function restartAfter(shift: number) {
  await keeper.stop();
  vi.setSystemTime(Date.now() + shift);
  await start();
}

function jump(shift: number) {
  vi.setSystemTime(Date.now() + shift);
  keeper.look();
}

const run = (days: number) => vi.advanceTimersByTime(days * DAY);
const isOld = (stamp: number) => stamp < keeper.cutoff(7 * DAY);

beforeEach(() => {
  vi.useFakeTimers({ now: Date.UTC(2030, 0) });
  store = new MemoryStore();
  return start();
});
afterEach(() => keeper.stop().finally(vi.useRealTimers));

test('a stamp is old within a day and a half of its lifetime', () => {
  const stamp = Date.now() + 1;
  run(7);
  expect(isOld(stamp)).toBe(false);
  run(1.5);
  expect(isOld(stamp)).toBe(true);
});

test('nights with the computer switched off count', async () => {
  const stamp = Date.now();
  for (let day = 0; day < 10; day++) {
    run(0.1);
    await restartAfter(0.9 * DAY);
  }
  expect(isOld(stamp)).toBe(true);
});

test.each([
  ['while it runs', jump],
  ['while it is off', restartAfter],
])('a clock that jumps ahead %s ages nothing, and time goes on after it', async (_, shift) => {
  run(9);
  const stamp = Date.now();
  run(6.9);
  await shift(YEARS);
  expect(isOld(stamp)).toBe(false);
  run(1);
  expect(isOld(stamp)).toBe(true);
});

test('what was stamped while the clock was behind gets its whole lifetime', async () => {
  run(9);
  jump(-YEARS);
  const stamp = Date.now();
  await restartAfter(YEARS);
  run(6.9);
  expect(isOld(stamp)).toBe(false);
  run(2);
  expect(isOld(stamp)).toBe(true);
});

test('a clock that keeps flipping ages nothing', async () => {
  run(9);
  const stamp = Date.now();
  for (let flip = 0; flip < 41; flip++) await restartAfter(flip % 2 ? -YEARS : YEARS);
  expect(isOld(stamp)).toBe(false);
});
