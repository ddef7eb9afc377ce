import type { Holder } from '../../common/accounts/safekeeping.ts';
import { PeerClient } from '../../common/client/peer-client.ts';
import { hasCode } from '../../common/errors.ts';
import type { BridgeEvents, TransferReport } from '../bridge/messages.ts';
import { Downloads } from './files/downloads.ts';
import { FileSource } from './files/file-source.ts';
import { Uploads } from './files/uploads.ts';
import { CacheSpace, covers } from './offline/cache-space.ts';
import { Copies, isWholeFile } from './offline/copies.ts';
import { type OfflineDatabase, offlineDatabase } from './offline/offline-database.ts';
import { Outbox } from './offline/outbox.ts';
import { Pins } from './offline/pins.ts';
import { Rerun } from './offline/rerun.ts';
import { SealedUploads } from './offline/sealed-uploads.ts';
import { BrowserTransport } from './platform/browser-transport.ts';
import { deviceName } from './platform/device-name.ts';
import { APP_URL, report } from './platform/global-scope.ts';
import { IndexedStore } from './platform/indexed-store.ts';
import { releaseBlobs } from './platform/release-blobs.ts';
import { type Services, servicesOf } from './services.ts';

/** Pages read the whole state again on each announcement, so a burst gets one. */
const ANNOUNCE_DELAY_MS = 200;

/** What a host needs from the worker around it. */
export interface HostEnvironment {
  broadcast(name: keyof BridgeEvents, payload: unknown): void;
  prepareForOffline(): void;
  takeShared(id: string): File[] | undefined;
  /** Wipes what has to go with this host's session, beside its own storage. */
  wipeDependents(): Promise<void>;
}

/** The peer client of the account or of one guest's link, with all that this device stores for it. */
export class Host {
  readonly client: PeerClient;
  readonly copies: Copies;
  readonly space: CacheSpace;
  readonly source: FileSource;
  readonly downloads: Downloads;
  readonly uploads: Uploads;
  readonly outbox: Outbox;
  readonly pins: Pins;
  readonly services: Services;
  /** Settles when the storage of the last ended session is gone. */
  wiped: Promise<unknown> = Promise.resolve();
  private readonly state: IndexedStore;
  private readonly cache: IndexedStore;
  private readonly files: OfflineDatabase;
  private readonly sealed: SealedUploads;
  private readonly unsealing = new Rerun(() => this.unsealOutbox(), report);

  /** `name` starts the names of its databases. */
  constructor(
    name: string,
    readonly environment: HostEnvironment,
  ) {
    const makeRoom = (write: () => Promise<void>): Promise<void> => this.space.withRoom(0, write);
    this.state = new IndexedStore(`${name}:state`, makeRoom);
    this.cache = new IndexedStore(`${name}:cache`, makeRoom);
    this.files = offlineDatabase(`${name}:files`);
    this.sealed = new SealedUploads(`${name}:sealed`, this.files);
    this.client = new PeerClient({
      transport: new BrowserTransport(APP_URL),
      store: this.state,
      cache: this.cache,
      deviceName: deviceName(navigator.userAgent),
      report,
    });
    const remembered = (): boolean => this.client.session?.remember === true;
    const progress = (transfer: TransferReport): void => this.emit('transfers.progress', transfer);
    const offlineChanged = this.announcer('offline.changed');
    this.copies = new Copies(this.files, remembered);
    this.space = new CacheSpace(this.files, this.copies, {
      completed: (file) => {
        offlineChanged();
        void this.client.search.keepText(file);
      },
      evicted: offlineChanged,
    });
    this.source = new FileSource(this.client, this.copies, this.space);
    this.downloads = new Downloads(this.client, this.source, progress);
    this.uploads = new Uploads(this.client, progress);
    this.outbox = new Outbox(this.files, this.space, this.uploads, remembered, {
      changed: this.announcer('outbox.changed'),
      sent: (id, placed) => this.emit('outbox.sent', { id, placed }),
    });
    this.pins = new Pins(this.files, this.client.drives, this.copies, this.source, {
      changed: offlineChanged,
      synced: environment.prepareForOffline,
    });
    this.services = servicesOf(this);
    this.offerCopiesToSearch();
    this.listen();
  }

  emit<Name extends keyof BridgeEvents>(name: Name, payload: BridgeEvents[Name]): void {
    this.environment.broadcast(name, payload);
  }

  /** For after resuming: a worker can be stopped half-way through a wipe. */
  async dropLeftovers(): Promise<void> {
    if (!this.copies.enabled())
      await this.dropPlaintext(await this.client.accounts.session.safekeeping.holder());
  }

  /** Stops all work, and leaves the session to be resumed. */
  close(): void {
    this.stopWork();
    this.client.close();
  }

  private listen(): void {
    const { events } = this.client;
    let hadSession = false;
    events.on('session.began', () => (hadSession = true));
    events.on('session.ended', ({ keptFor }) => {
      this.stopWork();
      const wipes = [this.dropPlaintext(keptFor)];
      if (!keptFor) wipes.push(this.state.destroy());
      if (hadSession) wipes.push(this.environment.wipeDependents());
      hadSession = false;
      this.wiped = Promise.all(wipes).then(releaseBlobs).catch(report);
    });
    events.on('connection.changed', ({ status }) => {
      if (status !== 'online') return;
      this.pins.refresh();
      this.forgetLostRooms().catch(report);
      void this.unsealing.now();
      void this.outbox.send();
    });
    events.on('drives.changed', (changed) => this.pins.refresh((pin) => covers(pin, changed)));
    events.on('rooms.changed', ({ room }) => {
      this.forgetLostRooms(room).catch(report);
      this.pins.refresh((pin) => pin.room === room && pin.error !== undefined);
      void this.outbox.send();
    });
    events.on('*', (name, payload) => void this.wiped.then(() => this.environment.broadcast(name, payload)));
  }

  private async dropPlaintext(keptFor: Holder | undefined): Promise<void> {
    await Promise.all([this.cache.destroy(), keptFor ? this.sealOutbox(keptFor) : this.dropFiles()]);
  }

  private async dropFiles(): Promise<void> {
    // The wipe before this one may still be sealing.
    await Promise.all([this.files.destroy(), this.wiped.then(() => this.sealed.destroy())]);
  }

  private async sealOutbox(holder: Holder): Promise<void> {
    await this.sealed.takeFromOutbox(holder).catch(report);
    await this.files.destroy();
  }

  private async unsealOutbox(): Promise<void> {
    await this.wiped;
    if (!this.copies.enabled() || this.client.principal.kind !== 'account') return;
    await this.sealed.giveBack(await this.client.identity(), (item) => this.outbox.restore(item));
  }

  /** What was copied from a room goes when its reader is out of it. The outbox stays: it may be the only copy. */
  private async forgetLostRooms(only?: string): Promise<void> {
    const pins = await this.pins.list();
    const { lostRooms } = this.copies;
    const stored = new Set([...(await this.copies.rooms()), ...lostRooms, ...pins.map(({ room }) => room)]);
    if (only && (await this.client.drives.cachedList(only, ''))) stored.add(only);
    for (const room of stored) {
      if (only && only !== room) continue;
      const refusal = await this.client.rooms.get(room).catch((error: unknown) => error);
      lostRooms.delete(room);
      if (!hasCode(refusal, 'not-found', 'not-permitted')) continue;
      lostRooms.add(room);
      for (const pin of pins) if (pin.room === room) await this.pins.remove(pin);
      await this.copies.remove(await this.copies.below({ room, path: '' }));
      await Promise.all([this.client.drives.forget(room), this.client.search.forget(room)]);
    }
  }

  private stopWork(): void {
    this.downloads.cancelAll();
    this.outbox.stop();
    this.pins.stop();
  }

  private announcer(name: 'offline.changed' | 'outbox.changed'): () => void {
    const announcement = new Rerun(async () => this.emit(name, undefined), report);
    return () => announcement.soon(ANNOUNCE_DELAY_MS);
  }

  private offerCopiesToSearch(): void {
    this.client.search.cachedFiles = {
      list: async () => (await this.copies.all()).filter(isWholeFile),
      read: async (room, path) => {
        const copy = (await this.copies.of({ room, path })).find(isWholeFile);
        return copy && this.copies.read(copy, { start: 0, end: copy.size });
      },
    };
  }
}
