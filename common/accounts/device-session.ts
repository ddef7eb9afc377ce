import * as z from 'zod';
import { KeyedQueue } from '../async/keyed-queue.ts';
import type { Keep, PeerClient, Unlock } from '../client/peer-client.ts';
import { unsealWith } from '../crypto/box.ts';
import { seal, unseal } from '../crypto/envelope.ts';
import { createIdentity, secretKeysOf, secretKeysSchema } from '../crypto/identity.ts';
import { deriveKey } from '../crypto/suite.ts';
import { concatBytes, equalBytes, randomBytes } from '../encoding/bytes.ts';
import { decode, encode } from '../encoding/cbor.ts';
import { bytesOf, idSchema } from '../encoding/schemas.ts';
import { fromPlainError, NanoError } from '../errors.ts';
import type { Store } from '../store/store.ts';
import { Table } from '../store/table.ts';
import { type AccountKeys, fromRelay } from './account-keys.ts';
import { detailsNotice, resumeCall, type SectionRevision, signOutCall } from './messages.ts';
import { type Holder, Safekeeping } from './safekeeping.ts';
import {
  type AccountDetails,
  accountDetailsSchema,
  HALF_KEY_BYTES,
  MAX_DEVICE_NAME_LENGTH,
  type NewDevice,
  type NewSession,
  secretSchema,
  usernameSchema,
  wrappedSchema,
} from './schemas.ts';

const savedSessionSchema = z.object({
  id: idSchema,
  username: usernameSchema,
  remember: z.boolean(),
  details: accountDetailsSchema,
  token: secretSchema,
  deviceHalf: bytesOf(HALF_KEY_BYTES),
  sealedKeys: wrappedSchema,
});
export type SavedSession = z.infer<typeof savedSessionSchema>;

const deviceSecretsSchema = secretKeysSchema.extend({ master: secretSchema });

const KEY = 'current';

/** The session that this device holds. Its keys rest under a key of which the relay keeps half. */
export class DeviceSession {
  saved?: SavedSession;
  readonly safekeeping: Safekeeping;
  private keys?: AccountKeys;
  private ending: Promise<void> = Promise.resolve();
  private readonly table: Table<SavedSession>;
  private readonly steps = new KeyedQueue();

  /** `onResumed` hears, on each new socket, which private data the relay holds. */
  constructor(
    private readonly client: PeerClient,
    private readonly onResumed: (sections: SectionRevision[]) => void,
  ) {
    this.table = new Table(client.platform.store, 'accounts.session', savedSessionSchema);
    this.safekeeping = new Safekeeping(client.platform.store);
    client.connection.handlers.on(detailsNotice, (details) => this.setDetails(details));
    client.events.on('connection.changed', ({ error }) => {
      if (error?.code !== 'session-ended' || !this.saved) return;
      this.finish(fromPlainError(error), (cache) => this.keep(cache)).catch(client.platform.report);
    });
    client.events.on('session.ended', () => {
      if (!client.session) this.saved = this.keys = undefined;
    });
  }

  resume(): Promise<boolean> {
    return this.steps.run(KEY, async () => {
      await this.ending;
      if (this.client.session) return this.saved !== undefined;
      const saved = await this.table.get(KEY);
      if (saved) this.begin(saved);
      return saved !== undefined;
    });
  }

  require(): SavedSession {
    if (this.saved) return this.saved;
    throw new NanoError('not-signed-in', 'You are not signed in.');
  }

  /** Needs the relay once, for its half of the device's key. */
  async unlocked(): Promise<AccountKeys> {
    await this.client.identity();
    if (this.keys) return this.keys;
    throw new NanoError('not-signed-in', 'You are not signed in.');
  }

  /** What the relay needs to know to open a session for this device. */
  async describe(remember: boolean): Promise<NewDevice> {
    return {
      name: this.client.platform.deviceName.slice(0, MAX_DEVICE_NAME_LENGTH),
      remember,
      relayHalf: randomBytes(HALF_KEY_BYTES),
      replaces: (await this.table.get(KEY))?.token,
    };
  }

  /** Takes up the session that the relay opened for `device`, in place of any earlier one. */
  async open(keys: AccountKeys, username: string, device: NewDevice, session: NewSession): Promise<void> {
    const { id, box } = keys.identity;
    const { remember, relayHalf } = device;
    const token = fromRelay('a session', () =>
      unsealWith(box, 'account/session-token', { id }, session.sealedToken),
    );
    const deviceHalf = randomBytes(HALF_KEY_BYTES);
    const secrets = encode({ ...secretKeysOf(keys.identity), master: keys.masterKey });
    const sealedKeys = seal(deviceKey(deviceHalf, relayHalf), 'account/device-secrets', { id }, secrets);
    const saved = { id, username, remember, details: session.details, token, deviceHalf, sealedKeys };
    await this.steps.run(KEY, async () => {
      this.client.close(); // The replaced session must not hear of its end now, and wipe this one.
      await this.ending;
      const earlier = await this.table.get(KEY);
      const holder = earlier ?? (await this.safekeeping.holder());
      if ((holder && holder.id !== id) || (earlier && earlier.remember !== remember)) await this.client.end();
      const writes = [this.table.putting(KEY, saved)];
      if (remember) writes.push(this.safekeeping.assigningTo(keys.identity));
      await this.client.platform.store.write(writes);
      this.begin(saved);
    });
    await this.client.connection.ready();
  }

  /** Wipes this device in any case. Resolves to whether the relay heard of it. */
  async signOut(): Promise<boolean> {
    await this.resume();
    const told = await this.client.connection.call(signOutCall, {}, { timeoutMs: 10_000 }).then(
      () => true,
      () => false,
    );
    await this.end();
    return told;
  }

  /** Wipes the device at its user's wish, with what it kept when the relay ended a session. */
  async end(): Promise<void> {
    if (!this.saved) await this.ending;
    if (this.saved || (await this.safekeeping.holder())) await this.finish();
  }

  /** Resolves when no wipe is under way, so that a short-lived client can wait for one. */
  settled(): Promise<void> {
    return this.ending;
  }

  async setDetails(details: AccountDetails): Promise<void> {
    if (!this.saved || equalBytes(encode(details), encode(this.saved.details))) return;
    this.saved.details = details;
    await this.table.put(KEY, this.saved);
    this.client.events.emit('accounts.changed');
  }

  private finish(reason?: NanoError, keep?: Keep): Promise<void> {
    this.saved = this.keys = undefined;
    const ended = this.client.end(reason, keep);
    this.ending = ended.catch(() => undefined);
    return ended;
  }

  private async keep(cache: Store): Promise<Holder | undefined> {
    const holder = await this.safekeeping.holder();
    if (!holder) return undefined;
    const unsent = await this.safekeeping.sealing(cache, holder);
    await this.client.platform.store.write([this.table.deleting(KEY), ...unsent]);
    return holder;
  }

  private begin(saved: SavedSession): void {
    this.saved = saved;
    this.keys = undefined;
    const principal = { kind: 'account', id: saved.id } as const;
    this.client.begin({ principal, remember: saved.remember }, this.unlocker(saved));
    this.client.events.emit('accounts.changed');
  }

  private unlocker(saved: SavedSession): Unlock {
    return async (rpc) => {
      const { relayHalf, details, sections } = await rpc.call(resumeCall, { token: saved.token });
      if (this.saved !== saved) throw new NanoError('not-signed-in', 'You are not signed in.');
      const keys = (this.keys ??= openKeys(saved, relayHalf));
      this.onResumed(sections);
      await this.setDetails(details);
      await this.safekeeping.restore(this.client.cache, keys.identity).catch(this.client.platform.report);
      return keys.identity;
    };
  }
}

function deviceKey(deviceHalf: Uint8Array, relayHalf: Uint8Array): Uint8Array {
  return deriveKey(concatBytes(deviceHalf, relayHalf), 'account/device-key');
}

function openKeys({ id, deviceHalf, sealedKeys }: SavedSession, relayHalf: Uint8Array): AccountKeys {
  const secrets = fromRelay("this device's session", () =>
    unseal(deviceKey(deviceHalf, relayHalf), 'account/device-secrets', { id }, sealedKeys),
  );
  const { master, ...secretKeys } = decode(deviceSecretsSchema, secrets, "this device's keys");
  return { masterKey: master, identity: createIdentity(secretKeys) };
}
