import { afterAll, expect, test } from 'vitest';
import { DELIVERIES_PATH } from '../../common/content/messages.ts';
import { DROP } from '../support/dishonest-relay.ts';
import { Scratch } from '../support/scratch.ts';
import { startDishonestStack } from '../support/stack.ts';
import { fingerprint, MIB, writeNoise } from './support.ts';

const scratch = new Scratch();
afterAll(() => scratch.dispose());

test('a large download passes a proxy that takes no body over 1 MiB, which is then sent none', async () => {
  const { dishonest, folder, owner, room } = await startDishonestStack(scratch);
  const expected = fingerprint(writeNoise(folder, 'film', 30 * MIB));
  const download = async () => fingerprint(await (await owner.client.content.open(room, 'film')).bytes());
  let refused = 0;
  dishonest.interceptBodies(({ path, body }) => {
    if (!path.includes(DELIVERIES_PATH) || body.length <= MIB) return;
    refused++;
    return DROP;
  });
  expect(await download()).toBe(expected);
  expect(refused).toBeGreaterThan(0);

  refused = 0;
  const newer = fingerprint(writeNoise(folder, 'film', 30 * MIB, 'newer'));
  expect([await download(), refused]).toEqual([newer, 0]);
});
