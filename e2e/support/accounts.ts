import { createHash } from 'node:crypto';
import { SALT_BYTES, type SecondFactor } from '../../common/accounts/schemas.ts';
import type { ClientPlatform, PeerClient } from '../../common/client/peer-client.ts';
import { hasCode } from '../../common/errors.ts';
import type { Mail } from '../../relay/mail/outbox.ts';
import { newClient } from './client.ts';
import type { TestRelay } from './relay.ts';
import type { Scratch } from './scratch.ts';

export const PASSWORD = 'plum otter lantern 47 drifts';

export type TestUser = Awaited<ReturnType<typeof signUp>>;

type RunningRelay = Pick<TestRelay, 'relay' | 'url'>;

interface DeviceOptions {
  /** Where the device reaches the relay, if not at its own address. */
  url?: string;
  platform?: Partial<ClientPlatform>;
}

/** A new account on a new, signed-in device. The first one claims the relay. Works under any registration policy. */
export async function signUp(
  scratch: Scratch,
  relay: RunningRelay,
  username: string,
  device: DeviceOptions = {},
) {
  const client = newClient(scratch, device.url ?? relay.url, device.platform);
  const account = { username, email: `${username}@example.org`, password: PASSWORD };
  const { accounts } = relay.relay;
  const secret = accounts.claimSecret();
  if (secret) {
    await withSaltOf(username, () => client.accounts.claim({ secret, ...account }));
  } else {
    const invitation = { from: 'operator', token: (await accounts.admission.invite()).token } as const;
    const mail = nextMail(relay, account.email, /^Confirm|already/);
    const { registration } = client.accounts;
    const keys = await withSaltOf(username, () => registration.register({ ...account, invitation }));
    await registration.finish(tokenIn((await mail).text), keys, account);
  }
  return { client, id: client.principal.id, ...account };
}

/**
 * A salt that `start` draws before its first `await` depends on `name` alone, so that `remember-argon2id.ts` knows
 * the person from an earlier test. All else stays random.
 */
function withSaltOf<T>(name: string, start: () => T): T {
  const { getRandomValues } = crypto;
  const salt = createHash('sha256').update(name).digest().subarray(0, SALT_BYTES);
  crypto.getRandomValues = ((bytes: Uint8Array<ArrayBuffer>) => {
    if (bytes.length !== SALT_BYTES) return getRandomValues.call(crypto, bytes);
    bytes.set(salt);
    return bytes;
  }) as typeof getRandomValues;
  try {
    return start();
  } finally {
    crypto.getRandomValues = getRandomValues;
  }
}

/** Another device of the same account. */
export async function signInDevice(
  scratch: Scratch,
  relay: Pick<RunningRelay, 'url'>,
  { email, password }: { email: string; password: string },
  platform?: Partial<ClientPlatform>,
) {
  const client = newClient(scratch, relay.url, platform);
  await client.accounts.signIn({ email, password });
  return client;
}

/** Call it before what causes the mail. */
export function nextMail(relay: RunningRelay, to: string, subject = /./) {
  const { events } = relay.relay.accounts.mailer;
  return new Promise<Mail>((resolve) => {
    const listener = (mail: Mail) => {
      if (mail.to !== to || !subject.test(mail.subject)) return;
      events.off('sent', listener);
      resolve(mail);
    };
    events.on('sent', listener);
  });
}

export function linkIn(text: string) {
  return /^https?:\S+$/m.exec(text)![0];
}

export function tokenIn(text: string) {
  return linkIn(text).split('/').at(-1)!;
}

export function codeIn(text: string) {
  return /^\d{6}$/m.exec(text)![0];
}

/** Asks for a change without a code, and resolves to the code that the relay then mails. */
export async function mailedCode(relay: RunningRelay, to: string, ask: () => Promise<unknown>) {
  const mail = nextMail(relay, to, /code/);
  await ask().then(
    () => Promise.reject(new Error('No code was asked for.')),
    (error) => hasCode(error, 'needs-code') || Promise.reject(error),
  );
  return codeIn((await mail).text);
}

/** Makes a change that needs a mailed code. */
export async function withMailedCode<T>(
  relay: RunningRelay,
  to: string,
  change: (factor: SecondFactor) => Promise<T>,
) {
  return change({ code: await mailedCode(relay, to, () => change({ mailCode: true })) });
}

/** Resolves to why the client's session ends. Call it before what ends it. */
export function sessionEnd(client: PeerClient) {
  return new Promise<string | undefined>((resolve) =>
    client.events.on('session.ended', ({ reason }) => resolve(reason?.message)),
  );
}

/** The same device after its process was started again. */
export async function restartDevice(scratch: Scratch, client: PeerClient) {
  client.close();
  const restarted = newClient(scratch, client.platform.transport.relayUrl, client.platform);
  await restarted.accounts.resume();
  return restarted;
}
