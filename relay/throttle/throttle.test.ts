import { afterEach, expect, test, vi } from 'vitest';
import { MemoryStore } from '../../common/store/memory-store.ts';
import { EVERY_KEY } from '../../common/store/store.ts';
import { networkOf } from './network.ts';
import { Throttle } from './throttle.ts';

const limit = { key: 'sample', perHour: 1, what: 'samples' };

afterEach(() => void vi.useRealTimers());

test('a right guess costs nothing, and none is heard past the limit', async () => {
  const throttle = new Throttle(new MemoryStore());
  expect(await throttle.guess([limit], () => true)).toBe(true);
  expect(await throttle.guess([limit], () => false)).toBe(false);
  await expect(throttle.guess([limit], () => true)).rejects.toThrow(
    'Too many samples: the limit is 1 an hour. Try again in 60 minutes.',
  );
});

test.each([
  ['an hour has passed', 3_600_000],
  ['the clock was set back a year', -365 * 24 * 3_600_000],
])('a counter is dropped when %s', async (_, shift) => {
  const store = new MemoryStore();
  const throttle = new Throttle(store);
  await throttle.spend(limit);
  vi.setSystemTime(Date.now() + shift);
  expect(throttle.isReached(limit)).toBe(false);
  await throttle.sweep();
  expect(await store.entries(EVERY_KEY)).toEqual([]);
});

test.each([
  ['192.0.2.7', '192.0.2.7'],
  ['::ffff:192.0.2.7', '192.0.2.7'],
  ['2001:db8:1:2:3:4:5:6', '2001:db8:1:2::/64'],
  ['2001:0DB8::9', '2001:db8:0:0::/64'],
  ['fe80::1%eth0', 'fe80:0:0:0::/64'],
])('%s counts as %s', (address, network) => {
  expect(networkOf(address)).toBe(network);
});
