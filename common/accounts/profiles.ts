import { isTransient } from '../async/retry.ts';
import type { PeerClient } from '../client/peer-client.ts';
import { equalBytes } from '../encoding/bytes.ts';
import { encode } from '../encoding/cbor.ts';
import type { Id } from '../encoding/schemas.ts';
import { Table } from '../store/table.ts';
import type { DeviceSession } from './device-session.ts';
import { MAX_PROFILES_PER_CALL, profilesCall } from './messages.ts';
import { profileSchema, type StoredProfile } from './schemas.ts';

const FRESH_MS = 5 * 60_000;
const UNKNOWN_NAME = 'Unknown person';

export interface Profile {
  id: Id;
  username: string;
  avatar?: Uint8Array;
  deleted?: boolean;
  /** The relay gave this account a name that is pinned to another one. `username` then says so too. */
  impostor?: boolean;
}

/** People's public names and pictures. Known ones are answered at once, and refreshed behind the caller. */
export class Profiles {
  private readonly cache: Table<StoredProfile>;
  private readonly fetched = new Map<Id, number>();

  constructor(
    private readonly client: PeerClient,
    private readonly session: DeviceSession,
  ) {
    this.cache = new Table(client.cache, 'accounts.profiles', profileSchema);
    client.events.on('session.began', () => this.fetched.clear());
  }

  /** One for each id, in order. */
  async get(ids: Id[]): Promise<Profile[]> {
    const known = new Map<Id, StoredProfile>();
    const others = [...new Set(ids)].filter((id) => id !== this.session.saved?.id);
    for (const profile of await Promise.all(others.map((id) => this.cache.get(id)))) {
      if (profile) known.set(profile.id, profile);
    }
    const stale = [...known.values()].filter(({ id }) => Date.now() - (this.fetched.get(id) ?? 0) > FRESH_MS);
    this.refresh(stale).catch(this.client.platform.report);
    for (const profile of await this.fetch(others.filter((id) => !known.has(id))))
      known.set(profile.id, profile);
    const { saved } = this.session;
    const names =
      saved && known.size > 0 ? await this.client.trust.pins.check([...known.values()]) : undefined;
    if (saved) known.set(saved.id, { id: saved.id, username: saved.username, avatar: saved.details.avatar });
    return ids.map((id) => {
      const profile = known.get(id);
      if (!profile) return { id, username: UNKNOWN_NAME };
      if (names?.impostors.has(id)) {
        return { id, username: `Someone posing as ${profile.username}`, impostor: true };
      }
      return {
        ...profile,
        username: names?.pinned.get(id) ?? profile.username,
      };
    });
  }

  private async refresh(stale: StoredProfile[]): Promise<void> {
    if (stale.length === 0 || this.client.connection.state.status !== 'online') return;
    const fresh = await this.fetch(stale.map(({ id }) => id));
    if (fresh.length > 0 && !equalBytes(encode(fresh), encode(stale)))
      this.client.events.emit('accounts.profiles');
  }

  /** Finds none while offline. */
  private async fetch(ids: Id[]): Promise<StoredProfile[]> {
    if (ids.length === 0 || this.client.connection.state.status === 'offline') return [];
    const { session } = this.client;
    const pages: Promise<{ profiles: StoredProfile[] }>[] = [];
    for (const id of ids) this.fetched.set(id, Date.now());
    for (let start = 0; start < ids.length; start += MAX_PROFILES_PER_CALL) {
      pages.push(
        this.client.connection.call(profilesCall, { ids: ids.slice(start, start + MAX_PROFILES_PER_CALL) }),
      );
    }
    try {
      const asked = new Set(ids);
      const profiles = (await Promise.all(pages))
        .flatMap((page) => page.profiles)
        .filter(({ id }) => asked.has(id));
      const writes = profiles.map((profile) => this.cache.putting(profile.id, profile));
      if (this.client.session !== session) return [];
      if (this.session.saved) await this.client.trust.pins.meet(profiles);
      await this.client.cache.write(writes, { durable: false });
      return profiles;
    } catch (error) {
      if (isTransient(error) || this.client.connection.state.status === 'stopped') return [];
      throw error;
    }
  }
}
