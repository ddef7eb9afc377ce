import {
  MAX_SECTIONS,
  readSectionCall,
  type SealedSection,
  sealedSectionSchema,
  sectionNotice,
  type SectionRevision,
  writeSectionCall,
} from '../../common/accounts/messages.ts';
import { countSchema, type Id } from '../../common/encoding/schemas.ts';
import { NanoError } from '../../common/errors.ts';
import type { ParamsOf } from '../../common/rpc/call.ts';
import type { StoreWrite } from '../../common/store/store.ts';
import { Table } from '../../common/store/table.ts';
import type { Peer } from '../peers/peer.ts';
import type { Relay } from '../relay.ts';
import { RateWindow } from '../server/rate-window.ts';
import type { Directory } from './directory.ts';

const WRITES_PER_MINUTE = 1200;

/** Each account's private data, in sections that the relay cannot read. */
export class Sections {
  /** Both by `account/section`. Revisions are apart, because every new socket reads them all. */
  private readonly contents: Table<SealedSection>;
  private readonly revisionTable: Table<number>;
  private readonly rate = new RateWindow(WRITES_PER_MINUTE, "changes to an account's saved settings");

  constructor(
    private readonly relay: Relay,
    private readonly directory: Directory,
  ) {
    this.contents = new Table(relay.store, 'accounts.sections', sealedSectionSchema);
    this.revisionTable = new Table(relay.store, 'accounts.section-revisions', countSchema);
    relay.peers.handlers.handle(readSectionCall, async ({ section }, { peer }) => {
      return { stored: await this.contents.get(`${peer.require('account').id}/${section}`) };
    });
    relay.peers.handlers.handle(writeSectionCall, (params, { peer }) =>
      this.write(params, peer).then(() => ({})),
    );
  }

  async revisions(account: Id): Promise<SectionRevision[]> {
    const prefix = `${account}/`;
    const entries = await this.revisionTable.entries({ prefix });
    return entries.map(([key, revision]) => ({ section: key.slice(prefix.length), revision }));
  }

  async deleting(account: Id): Promise<StoreWrite[]> {
    const keys = (await this.revisions(account)).map(({ section }) => `${account}/${section}`);
    return keys.flatMap((key) => [this.contents.deleting(key), this.revisionTable.deleting(key)]);
  }

  private write(
    { section, revision, sealed, replaces }: ParamsOf<typeof writeSectionCall>,
    peer: Peer,
  ): Promise<void> {
    const { id } = peer.require('account');
    this.rate.take(id);
    return this.directory.withAccount(id, async () => {
      const key = `${id}/${section}`;
      const current = (await this.revisionTable.get(key)) ?? 0;
      if (replaces !== current || revision <= current) {
        throw new NanoError('conflict', 'Another of your devices changed this first.');
      }
      if (current === 0 && (await this.revisions(id)).length >= MAX_SECTIONS) {
        throw new NanoError(
          'limit-exceeded',
          `An account's private data has at most ${MAX_SECTIONS} sections.`,
        );
      }
      await this.relay.store.write([
        this.contents.putting(key, { revision, sealed }),
        this.revisionTable.putting(key, revision),
      ]);
      for (const other of this.relay.peers.of(id)) {
        if (other !== peer) other.rpc.notify(sectionNotice, { section, revision });
      }
    });
  }
}
