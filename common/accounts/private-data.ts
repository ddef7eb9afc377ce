import * as z from 'zod';
import { KeyedQueue } from '../async/keyed-queue.ts';
import { isTransient } from '../async/retry.ts';
import type { PeerClient } from '../client/peer-client.ts';
import { seal, unseal } from '../crypto/envelope.ts';
import { equalBytes, randomBytes, toBase32 } from '../encoding/bytes.ts';
import { decode, encode } from '../encoding/cbor.ts';
import { bytesUpTo } from '../encoding/schemas.ts';
import { hasCode, NanoError } from '../errors.ts';
import { Table } from '../store/table.ts';
import { fromRelay } from './account-keys.ts';
import type { DeviceSession } from './device-session.ts';
import { descendsFrom, extendLineage, lineageSchema } from './lineage.ts';
import {
  MAX_SECTION_BYTES,
  readSectionCall,
  type SealedSection,
  sealedSectionSchema,
  sectionNotice,
  type SectionRevision,
  writeSectionCall,
} from './messages.ts';

const MAX_WRITE_ATTEMPTS = 20;

const valueSchema = bytesUpTo(MAX_SECTION_BYTES);
const contentSchema = z.object({ lineage: lineageSchema, value: valueSchema });
type Copy = SealedSection & z.infer<typeof contentSchema>;

/** One feature's part of the account's private data. */
export interface Section<T> {
  /** Offline, this is the value last seen. */
  get(): Promise<T>;
  /** Needs the relay. `change` runs again if another device wrote first. */
  update(change: (value: T) => T): Promise<T>;
}

/** Data that follows the account, sealed under its master key. A device never goes back to an older copy. */
export class PrivateData {
  /** The newest that this device has seen, as the relay sent it. */
  private readonly seen: Table<SealedSection>;
  private readonly plaintext: Table<Uint8Array>;
  private readonly writers: Table<string>;
  private readonly queue = new KeyedQueue();
  private copies = new Map<string, Copy>();
  /** What the relay last said it holds. It keeps this current, which saves asking. */
  private announced?: Map<string, number>;

  constructor(
    private readonly client: PeerClient,
    private readonly session: DeviceSession,
  ) {
    this.seen = new Table(client.platform.store, 'accounts.sections', sealedSectionSchema);
    this.writers = new Table(client.platform.store, 'accounts.writer', z.string());
    this.plaintext = new Table(client.cache, 'accounts.section-values', valueSchema);
    client.connection.handlers.on(sectionNotice, ({ section, revision }) => {
      this.announce(section, revision);
      client.events.emit('accounts.private-data', { section });
    });
    for (const event of ['session.began', 'session.ended'] as const) {
      client.events.on(event, () => {
        this.copies = new Map();
        this.announced = undefined;
      });
    }
  }

  resumed(sections: SectionRevision[]): void {
    const before = this.announced;
    this.announced = new Map(sections.map(({ section, revision }) => [section, revision]));
    for (const { section, revision } of sections) {
      if (before && before.get(section) !== revision)
        this.client.events.emit('accounts.private-data', { section });
    }
  }

  section<T>(name: string, schema: z.ZodType<T>, initial: T): Section<T> {
    const parse = (value?: Uint8Array): T =>
      value ? decode(schema, value, `your saved "${name}"`) : structuredClone(initial);
    return {
      get: async () => parse(await this.read(name)),
      update: async (change) => {
        const rewrite = (value?: Uint8Array): Uint8Array => encode(change(parse(value)));
        return parse(await this.queue.run(name, () => this.write(name, rewrite, encode(initial))));
      },
    };
  }

  private async read(section: string): Promise<Uint8Array | undefined> {
    if (this.client.connection.state.status === 'offline') return this.plaintext.get(section);
    try {
      return (await this.queue.run(section, () => this.load(section)))?.value;
    } catch (error) {
      if (!isTransient(error)) throw error;
      return this.plaintext.get(section);
    }
  }

  private async write(
    section: string,
    rewrite: (value?: Uint8Array) => Uint8Array,
    initial: Uint8Array,
  ): Promise<Uint8Array> {
    let current = await this.load(section);
    for (let attempt = 1; ; attempt++) {
      const value = rewrite(current?.value);
      if (equalBytes(value, current?.value ?? initial)) return value;
      const next = await this.successor(section, current, value);
      if (await this.upload(section, next, current?.revision ?? 0)) {
        await this.keep(section, next);
        return value;
      }
      if (attempt === MAX_WRITE_ATTEMPTS) {
        throw new NanoError('conflict', 'Your other devices keep changing this at the same time. Try again.');
      }
      current = await this.fetch(section, current);
    }
  }

  private async load(section: string): Promise<Copy | undefined> {
    await this.client.connection.ready();
    const known = this.copies.get(section) ?? (await this.recall(section));
    const isCurrent = (known?.revision ?? 0) === (this.announced?.get(section) ?? 0);
    return isCurrent ? known : this.fetch(section, known);
  }

  private async recall(section: string): Promise<Copy | undefined> {
    const copy = await this.open(section, await this.seen.get(section));
    if (copy) this.copies.set(section, copy);
    return copy;
  }

  private async fetch(section: string, known: Copy | undefined): Promise<Copy | undefined> {
    let offered = await this.download(section);
    // A relay that was restored from a backup is merely behind, and gets the newer copy back.
    if (known && !includes(offered, known) && includes(known, offered)) {
      await this.upload(section, known, offered?.revision ?? 0);
      offered = await this.download(section);
    }
    if (!includes(offered, known)) throw rolledBack();
    if (offered && offered.revision !== known?.revision) await this.keep(section, offered);
    this.announce(section, offered?.revision ?? 0);
    return offered;
  }

  private async download(section: string): Promise<Copy | undefined> {
    const { stored } = await this.client.connection.call(readSectionCall, { section });
    return this.open(section, stored);
  }

  /** Resolves to false if another device wrote first. */
  private async upload(section: string, { revision, sealed }: Copy, replaces: number): Promise<boolean> {
    try {
      await this.client.connection.call(writeSectionCall, { section, revision, sealed, replaces });
      return true;
    } catch (error) {
      if (hasCode(error, 'conflict')) return false;
      throw error;
    }
  }

  private async open(section: string, stored: SealedSection | undefined): Promise<Copy | undefined> {
    if (!stored) return undefined;
    const { masterKey, identity } = await this.session.unlocked();
    const context = { id: identity.id, section, revision: stored.revision };
    const content = fromRelay("your account's saved settings", () =>
      unseal(masterKey, 'account/private-data', context, stored.sealed),
    );
    return { ...stored, ...decode(contentSchema, content, "your account's saved settings") };
  }

  private async successor(section: string, current: Copy | undefined, value: Uint8Array): Promise<Copy> {
    const { masterKey, identity } = await this.session.unlocked();
    const revision = (current?.revision ?? 0) + 1;
    const content = { lineage: extendLineage(current?.lineage ?? [], await this.writer(), revision), value };
    const context = { id: identity.id, section, revision };
    return {
      ...content,
      revision,
      sealed: seal(masterKey, 'account/private-data', context, encode(content)),
    };
  }

  /** This device's name in lineages. The device picks it, so that a relay cannot give two the same. */
  private writer(): Promise<string> {
    return this.queue.run('', async () => {
      const saved = await this.writers.get('id');
      if (saved) return saved;
      const writer = toBase32(randomBytes(10));
      await this.writers.put('id', writer);
      return writer;
    });
  }

  private announce(section: string, revision: number): void {
    this.announced?.set(section, Math.max(revision, this.announced.get(section) ?? 0));
  }

  private async keep(section: string, copy: Copy): Promise<void> {
    this.session.require(); // Nothing may be written after the device was wiped.
    const { revision, sealed, value } = copy;
    this.copies.set(section, copy);
    this.announce(section, revision);
    await Promise.all([this.seen.put(section, { revision, sealed }), this.plaintext.put(section, value)]);
    this.client.events.emit('accounts.private-data', { section });
  }
}

function includes(later: Copy | undefined, earlier: Copy | undefined): boolean {
  return descendsFrom(later?.lineage ?? [], earlier?.lineage ?? []);
}

function rolledBack(): NanoError {
  return new NanoError(
    'rolled-back',
    "The relay offers an older copy of your account's saved settings than this device has seen, so Nano " +
      'refused it. If the relay was restored from a backup, sign out here and in again to accept that copy.',
  );
}
