import { sha256 } from '@noble/hashes/sha2.js';
import { LRUCache } from 'lru-cache';
import { toBase32, utf8 } from '../../common/encoding/bytes.ts';
import type { Scope } from '../bridge/messages.ts';
import { Host, type HostEnvironment } from './host.ts';
import { eraseDatabase } from './platform/erase-database.ts';
import { pages, report, send, STORAGE_PREFIX } from './platform/global-scope.ts';

/** Each has a socket. One that is closed resumes at its page's next call. */
const MOST_GUESTS_CONNECTED = 16;
const GUEST_PREFIX = `${STORAGE_PREFIX}link-`;

/** Starts the host of a scope when a page first needs it, from what the device has stored. */
export class Hosts {
  private account?: Promise<Host>;
  private readonly guests = new LRUCache<Scope, Promise<Host>>({
    max: MOST_GUESTS_CONNECTED,
    dispose: (guest) => void guest.then((host) => host.close()).catch(() => undefined),
  });

  constructor(private readonly shared: Pick<HostEnvironment, 'prepareForOffline' | 'takeShared'>) {}

  async get(scope: Scope): Promise<Host> {
    if (scope && !this.guests.has(scope)) this.guests.set(scope, this.start(scope));
    try {
      return await (this.guests.get(scope) ?? (this.account ??= this.start(scope)));
    } catch (error) {
      if (scope) this.guests.delete(scope);
      else this.account = undefined;
      throw error;
    }
  }

  private async start(scope: Scope): Promise<Host> {
    // A link's token is its secret, so its databases go by a hash of it.
    const name = scope
      ? GUEST_PREFIX + toBase32(sha256(utf8(scope))).slice(0, 26)
      : `${STORAGE_PREFIX}account`;
    const host = new Host(name, {
      ...this.shared,
      broadcast: (event, payload) => {
        const message = { type: 'event', scope, name: event, payload } as const;
        pages()
          .then((open) => open.forEach((page) => send(page, message)))
          .catch(report);
      },
      wipeDependents: async () => (scope ? undefined : this.wipeGuests()),
    });
    await (scope ? host.client.links.resume(scope) : host.client.accounts.resume());
    await host.dropLeftovers();
    return host;
  }

  /** Whoever signs out expects to leave nothing behind, whichever way they came to it. */
  private async wipeGuests(): Promise<void> {
    const ending = [...this.guests.values()].map(async (guest) => (await guest).client.end());
    await Promise.allSettled(ending);
    const names = (await indexedDB.databases()).flatMap(({ name }) => name ?? []);
    await Promise.all(names.filter((name) => name.startsWith(GUEST_PREFIX)).map(eraseDatabase));
  }
}
