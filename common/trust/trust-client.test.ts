import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { restartDevice, signInDevice, signUp, type TestUser } from '../../e2e/support/accounts.ts';
import { startRelay, type TestRelay } from '../../e2e/support/relay.ts';
import { Scratch } from '../../e2e/support/scratch.ts';
import { randomId } from '../crypto/suite.ts';
import { utf8 } from '../encoding/bytes.ts';

const JPEG = Uint8Array.of(0xff, 0xd8, 0xff, 0xe0);

const scratch = new Scratch();
let relay: TestRelay;
let olivia: TestUser;
let ben: TestUser;

beforeAll(async () => {
  relay = await startRelay(scratch);
  olivia = await signUp(scratch, relay, 'olivia');
  ben = await signUp(scratch, relay, 'ben');
});
afterAll(() => (vi.useRealTimers(), scratch.dispose()));

test('a name leads to its account, however it is typed', async () => {
  const { bundle } = await ben.client.identity();
  expect(await olivia.client.trust.resolve(' @Ben ')).toEqual({ id: ben.id, username: 'ben', bundle });
  await expect(olivia.client.trust.resolve('constructor')).rejects.toThrow(
    'Nobody here is called constructor',
  );
});

test("two people see one safety number, and a mark is its maker's own, on all their devices", async () => {
  const seen = await olivia.client.trust.person(ben.id);
  expect(seen).toMatchObject({
    verified: false,
    safetyNumber: (await ben.client.trust.person(olivia.id)).safetyNumber,
  });
  await olivia.client.trust.setVerified(ben.id, true);
  const phone = await signInDevice(scratch, relay, olivia);
  expect(await phone.trust.known()).toMatchObject([{ username: 'ben', verified: true }]);
  expect(await ben.client.trust.verified()).toEqual([]);

  await phone.trust.forget('ben');
  expect([await phone.trust.verified(), await phone.trust.known()]).toEqual([[], []]);
});

test('profiles show a new picture in time, hold no email, and are there offline', async () => {
  await expect(ben.client.accounts.setAvatar(utf8('<svg onload="…"/>'))).rejects.toThrow('PNG, JPEG or WebP');
  await ben.client.accounts.setAvatar(JPEG);
  vi.setSystemTime(Date.now() + 6 * 60_000);
  const expected = { id: ben.id, username: 'ben', avatar: JPEG };
  await expect.poll(() => olivia.client.accounts.profiles([ben.id])).toEqual([expected]);

  const strangers = Array.from({ length: 100 }, randomId);
  const profiles = await olivia.client.accounts.profiles([...strangers, olivia.id]);
  expect(profiles.map(({ username }) => username)).toEqual([
    ...strangers.map(() => 'Unknown person'),
    'olivia',
  ]);

  await relay.stop();
  const offline = await restartDevice(scratch, olivia.client);
  expect(await offline.accounts.profiles([ben.id])).toEqual([expected]);
});
