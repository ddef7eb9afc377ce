import * as z from 'zod';
import { isTransient } from '../async/retry.ts';
import type { PeerClient } from '../client/peer-client.ts';
import type { Bundle } from '../crypto/identity.ts';
import { type Id, idSchema } from '../encoding/schemas.ts';
import { NanoError } from '../errors.ts';
import { Table } from '../store/table.ts';
import { checkCertificate } from './certificate.ts';
import { listAgentsCall, type ListedAgent, revokeAgentCall } from './messages.ts';

const noteSchema = z.looseObject({
  name: z.string().optional(),
  platform: z.string().optional(),
  /** The digest of the list of verified people that it last took. */
  verified: idSchema.optional(),
  revoked: z.boolean().optional(),
});
type AgentNote = z.infer<typeof noteSchema>;
const notesSchema = z.record(idSchema, noteSchema);

/** One of the account's computers. */
export interface AgentView extends ListedAgent {
  bundle: Bundle;
  name: string;
  platform?: string;
}

/** The account's agents: the relay's list, checked, with what only the account's private data knows of each. */
export class AgentDirectory {
  private readonly cached: Table<{ agents: ListedAgent[] }>;
  private listing?: Promise<ListedAgent[]>;

  constructor(private readonly client: PeerClient) {
    this.cached = new Table(client.cache, 'agents', listAgentsCall.result);
  }

  forget(): void {
    this.listing = undefined;
  }

  async list(): Promise<AgentView[]> {
    const [listed, notes] = await Promise.all([this.listed(), this.notes()]);
    // A relay restored from a backup has forgotten the newest revocations.
    for (const { id } of listed.filter((agent) => notes[agent.id]?.revoked)) {
      this.client.connection.call(revokeAgentCall, { agent: id }).catch(() => undefined);
    }
    return listed
      .filter(({ id }) => !notes[id]?.revoked)
      .map((agent) => {
        const { name = `Computer ${agent.id.slice(0, 6)}`, platform } = notes[agent.id] ?? {};
        return { ...agent, bundle: agent.certificate.agent, name, platform };
      })
      .sort((a, b) => a.certificate.issued - b.certificate.issued);
  }

  async get(id: Id): Promise<AgentView> {
    const find = async (): Promise<AgentView | undefined> =>
      (await this.list()).find((agent) => agent.id === id);
    const known = await find();
    if (!known) this.forget();
    const found = known ?? (await find());
    if (found) return found;
    throw new NanoError('not-found', 'This computer is not connected to your account.');
  }

  notes(): Promise<Record<Id, AgentNote>> {
    return this.client.accounts.section('agents', notesSchema, {}).get();
  }

  async note(id: Id, change: AgentNote): Promise<void> {
    const before = (await this.notes())[id];
    if (Object.entries(change).every(([key, value]) => before?.[key] === value)) return;
    const section = this.client.accounts.section('agents', notesSchema, {});
    await section.update((notes) => ({ ...notes, [id]: { ...notes[id], ...change } }));
  }

  private async listed(): Promise<ListedAgent[]> {
    try {
      return await (this.listing ??= this.fetch());
    } catch (error) {
      this.forget();
      const saved = isTransient(error) && (await this.cached.get('list'));
      if (!saved) throw error;
      return saved.agents.map((agent) => ({ ...agent, online: false }));
    }
  }

  private async fetch(): Promise<ListedAgent[]> {
    const { agents } = await this.client.connection.call(listAgentsCall, {});
    const { bundle } = await this.client.identity();
    for (const { id, certificate } of agents) checkCertificate(certificate, id, bundle);
    await this.cached.put('list', { agents });
    return agents;
  }
}
