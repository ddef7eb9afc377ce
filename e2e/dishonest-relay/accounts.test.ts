import { afterAll, afterEach, beforeAll, describe, expect, test } from 'vitest';
import * as z from 'zod';
import { authHashOf } from '../../common/accounts/account-keys.ts';
import type { SealedSection } from '../../common/accounts/messages.ts';
import type { PeerClient } from '../../common/client/peer-client.ts';
import { sealTo } from '../../common/crypto/box.ts';
import { idOf } from '../../common/crypto/identity.ts';
import { verify } from '../../common/crypto/signature.ts';
import { randomSecret } from '../../common/crypto/suite.ts';
import { encode } from '../../common/encoding/cbor.ts';
import { EVERY_KEY } from '../../common/store/store.ts';
import { restartDevice, sessionEnd, signInDevice, signUp, type TestUser } from '../support/accounts.ts';
import { newClient } from '../support/client.ts';
import { type DishonestRelay, type Passing, startDishonestRelay } from '../support/dishonest-relay.ts';
import { startRelay, type TestRelay } from '../support/relay.ts';
import { Scratch } from '../support/scratch.ts';

const forged = { code: 'forged', message: expect.stringContaining('The relay sent something else') };

const scratch = new Scratch();
let relay: TestRelay;
let dishonest: DishonestRelay;
let olivia: TestUser;
let mallory: TestUser;

beforeAll(async () => {
  relay = await startRelay(scratch);
  dishonest = await startDishonestRelay(scratch, relay.url);
  olivia = await signUp(scratch, relay, 'olivia', { url: dishonest.url });
  mallory = await signUp(scratch, relay, 'mallory');
});
afterEach(() => dishonest.behave());
afterAll(() => scratch.dispose());

function onAnswer(call: string, change: (value: Passing['value'], passing: Passing) => unknown) {
  dishonest.intercept(
    (passing) => passing.name === call && passing.type === 'result' && change(passing.value, passing),
  );
}

function onCall(call: string, change: (value: Passing['value']) => unknown) {
  dishonest.intercept(({ name, type, value }) => name === call && type === 'call' && change(value));
}

async function expectSignInToFail(refusal: object) {
  const device = newClient(scratch, dishonest.url);
  await expect(device.accounts.signIn(olivia)).rejects.toMatchObject(refusal);
  expect([device.session, await device.platform.store.entries(EVERY_KEY)]).toEqual([undefined, []]);
}

const recordOf = async ({ id }: TestUser) => (await relay.relay.accounts.directory.get(id))!;

test('row 2: weaker password parameters are ignored', async () => {
  const sent: Uint8Array[] = [];
  onAnswer('accounts.salt', (value) => Object.assign(value, { memorySize: 8, iterations: 1, version: 0 }));
  onCall('accounts.sign-in', ({ authKey }) => sent.push(authHashOf(authKey)));
  await signInDevice(scratch, dishonest, olivia);
  expect(sent).toEqual([(await recordOf(olivia)).password.authHash]);
});

test('row 2: a shortened salt is refused before the password is used', async () => {
  onAnswer('accounts.salt', (value) => (value.salt = new Uint8Array(0)));
  await expectSignInToFail({ code: 'malformed' });
});

test('row 2: wrapped keys of an older suite are refused', async () => {
  onAnswer('accounts.sign-in', ({ account }) => (account.wrappedMasterKey[0] = 0));
  await expectSignInToFail({ code: 'version-mismatch' });
});

test.each(['wrappedMasterKey', 'wrappedSecretKeys'])('row 3: an altered %s is refused', async (field) => {
  onAnswer('accounts.sign-in', ({ account }) => (account[field][40] ^= 1));
  await expectSignInToFail(forged);
});

test("row 3: another account's keys are refused", async () => {
  const { id, username, bundle, wrappedSecretKeys, password } = await recordOf(mallory);
  const theirs = { id, username, wrappedSecretKeys, wrappedMasterKey: password.wrappedMasterKey };
  const sealedToken = sealTo(bundle.boxKey, 'account/session-token', { id }, randomSecret());
  onAnswer('accounts.sign-in', (value) =>
    Object.assign(value, { sealedToken, account: { ...value.account, ...theirs } }),
  );
  await expectSignInToFail(forged);
});

test.each(['id', 'username'] as const)(
  'row 3: the right keys under another %s are refused',
  async (field) => {
    onAnswer('accounts.sign-in', ({ account }) => (account[field] = mallory[field]));
    await expectSignInToFail(forged);
  },
);

test('row 4: a block sent as the registration challenge gets no signature as a block', async () => {
  const block = { parents: [], changes: ['make mallory an admin'] };
  const challenge = encode(block);
  let bundle: Passing['value'];
  let proof!: Uint8Array;
  let id!: string;
  onAnswer('accounts.submit-keys', (value, { params }) => {
    bundle = params.bundle;
    id = idOf(bundle);
    value.sealedChallenge = sealTo(bundle.boxKey, 'account/registration-challenge', { id }, challenge);
  });
  onCall('accounts.confirm', ({ signature }) => (proof = signature));
  await expect(signUp(scratch, relay, 'victor', { url: dishonest.url })).rejects.toMatchObject({
    code: 'forged',
  });
  for (const value of [block, challenge])
    expect(verify(bundle.signingKey, 'room/block', value, proof)).toBe(false);
  expect(
    verify(bundle.signingKey, 'account/registration-proof', { id, username: 'victor', challenge }, proof),
  ).toBe(true);
});

test('row 4: a sealed room key sent as the session token is not opened for the relay', async () => {
  const roomKey = randomSecret();
  const sealed = sealTo((await recordOf(olivia)).bundle.boxKey, 'room/epoch-key', { id: olivia.id }, roomKey);
  onAnswer('accounts.sign-in', (value) => (value.sealedToken = sealed));
  await expectSignInToFail(forged);
  expect(dishonest.carried().includes(Buffer.from(roomKey))).toBe(false);
});

describe('a pinned username', () => {
  let ben: TestUser;

  beforeAll(async () => {
    ben = await signUp(scratch, relay, 'ben');
    await olivia.client.trust.resolve('ben');
  });

  test('row 5: another id behind a pinned username is refused, on a new device too', async () => {
    const { bundle } = await recordOf(mallory);
    onAnswer('accounts.look-up', (value) => Object.assign(value, { id: mallory.id, bundle }));
    for (const device of [olivia.client, await signInDevice(scratch, dishonest, olivia)]) {
      await expect(device.trust.resolve('ben')).rejects.toMatchObject({
        code: 'identity-changed',
        message: expect.stringContaining('posing'),
      });
    }
  });

  test('row 5: other keys behind the pinned id are refused', async () => {
    const { boxKey } = (await recordOf(mallory)).bundle;
    onAnswer('accounts.look-up', ({ bundle }) => (bundle.boxKey = boxKey));
    await expect(olivia.client.trust.resolve('ben')).rejects.toMatchObject({ code: 'forged' });
  });

  test('row 5: a profile that borrows a pinned name is shown as an impostor', async () => {
    onAnswer('accounts.profiles', ({ profiles }) => {
      for (const profile of profiles) profile.username = profile.id === ben.id ? 'mallory' : 'ben';
    });
    expect(await olivia.client.accounts.profiles([mallory.id, ben.id])).toMatchObject([
      { username: 'Someone posing as ben', impostor: true },
      { username: 'ben' },
    ]);
  });
});

describe('private data', () => {
  const section = (client: PeerClient, name: string) => client.accounts.section(name, z.string(), '');

  /** Resolves to what the relay was given for each value. */
  async function write(client: PeerClient, name: string, ...values: string[]) {
    const copies: SealedSection[] = [];
    onCall('accounts.write-section', ({ revision, sealed }) => copies.push({ revision, sealed }));
    for (const value of values) await section(client, name).update(() => value);
    dishonest.behave();
    return copies;
  }

  function serve(name: string, stored: SealedSection | undefined) {
    onAnswer(
      'accounts.resume',
      (value) => (value.sections = [{ section: name, revision: stored?.revision ?? 0 }]),
    );
    onAnswer('accounts.read-section', (value) => (value.stored = stored));
  }

  async function expectRefusal(name: string, code: string) {
    olivia.client = await restartDevice(scratch, olivia.client);
    await expect(section(olivia.client, name).get()).rejects.toMatchObject({ code });
    await expect(section(olivia.client, name).update(() => 'more')).rejects.toMatchObject({ code });
    dishonest.behave();
  }

  test('row 18: an older copy, or none, is refused after a restart', async () => {
    const [older] = await write(olivia.client, 'older', 'first', 'second');
    for (const stored of [older, undefined]) {
      serve('older', stored);
      await expectRefusal('older', 'rolled-back');
    }
    expect(await section(olivia.client, 'older').get()).toBe('second');
  });

  test('row 18: ending the session does not make a device forget, as signing out there does', async () => {
    const device = await signInDevice(scratch, dishonest, olivia);
    const [older] = await write(device, 'ended', 'first', 'second');
    const ended = sessionEnd(device);
    const own = (await device.accounts.devices()).filter(({ current }) => current);
    await olivia.client.accounts.endDevices(own.map(({ id }) => id));
    await ended;

    serve('ended', older);
    await device.accounts.signIn(olivia);
    await expect(section(device, 'ended').get()).rejects.toMatchObject({ code: 'rolled-back' });
    await device.accounts.signOut();
    expect(await device.platform.store.entries(EVERY_KEY)).toEqual([]);
  });

  test("row 18: an older copy under a newer number, or another section's, is refused", async () => {
    const [older] = await write(olivia.client, 'renumbered', 'first', 'second');
    const [, , foreign] = await write(olivia.client, 'foreign', 'a', 'b', 'c');
    for (const stored of [{ ...older!, revision: 3 }, foreign]) {
      serve('renumbered', stored);
      await expectRefusal('renumbered', 'forged');
    }
  });

  test('row 18: a newer copy that another device built on an older one is refused', async () => {
    const [older] = await write(olivia.client, 'forked', 'first', 'second');
    serve('forked', older);
    const misled = await signInDevice(scratch, dishonest, olivia);
    await section(misled, 'forked').get();
    onCall('accounts.write-section', (value) => void (value.section = 'aside'));
    onCall(
      'accounts.write-section',
      (value) => void (value.replaces = value.revision === 2 ? 0 : value.replaces),
    );
    const [, fork] = await write(misled, 'forked', 'third', 'fourth');
    expect(fork!.revision).toBe(3);
    serve('forked', fork);
    await expectRefusal('forked', 'rolled-back');
  });
});
