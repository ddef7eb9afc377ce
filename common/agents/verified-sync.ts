import { KeyedQueue } from '../async/keyed-queue.ts';
import type { PeerClient } from '../client/peer-client.ts';
import type { Id } from '../encoding/schemas.ts';
import { type AgentStatus, statusOperation, verifiedListOperation } from './admin-operations.ts';
import type { AgentDirectory } from './agent-directory.ts';
import { signVerifiedList, verifiedDigest } from './verified-list.ts';

/** Keeps each agent's list of verified people equal to the owner's marks. */
export class VerifiedSync {
  private readonly queue = new KeyedQueue();

  constructor(
    private readonly client: PeerClient,
    private readonly directory: AgentDirectory,
  ) {}

  /** Contacts only agents whose list is out of date. Resolves to the names of those that are offline. */
  async updateAll(): Promise<string[]> {
    const digest = verifiedDigest(await this.client.trust.verified());
    const notes = await this.directory.notes();
    const isBehind = (id: Id): boolean => (notes[id]?.verified ?? verifiedDigest([])) !== digest;
    const behind = (await this.directory.list()).filter(({ id }) => isBehind(id));
    await Promise.all(behind.filter(({ online }) => online).map(({ id }) => this.update(id)));
    return behind.filter(({ online }) => !online).map(({ name }) => name);
  }

  /** For an agent that has lost its list, or whose list another device changed. */
  async updateIfBehind(agent: Id, { verified }: AgentStatus): Promise<void> {
    if (verified.digest !== verifiedDigest(await this.client.trust.verified())) await this.update(agent);
  }

  private update(agent: Id): Promise<void> {
    const { channels, trust } = this.client;
    return this.queue.run(agent, async () => {
      const { verified } = await channels.admin(agent, statusOperation, {});
      const people = await trust.verified();
      const digest = verifiedDigest(people);
      if (verified.digest !== digest) {
        const list = signVerifiedList(await this.client.identity(), agent, verified.serial + 1, people);
        await channels.admin(agent, verifiedListOperation, { list });
      }
      await this.directory.note(agent, { verified: digest });
    });
  }
}
