import { closeNotice } from '../../common/channel/messages.ts';
import type { Id } from '../../common/encoding/schemas.ts';
import { NanoError } from '../../common/errors.ts';
import type { Agent } from '../agent.ts';
import type { AgentChannel } from './agent-channel.ts';

/** Past either limit the oldest channel closes, and its client opens a new one when it needs it. */
const MAX_CHANNELS = 16_384;
/** All guests of one link are one principal. */
const MAX_CHANNELS_PER_PRINCIPAL = 1024;

/** The agent's open channels. */
export class ChannelTable {
  private readonly byId = new Map<Id, AgentChannel>();
  private readonly byPrincipal = new Map<Id, Set<AgentChannel>>();

  constructor(private readonly agent: Agent) {}

  get(id: Id): AgentChannel | undefined {
    return this.byId.get(id);
  }

  all(): AgentChannel[] {
    return [...this.byId.values()];
  }

  add(channel: AgentChannel): void {
    if (this.byId.has(channel.id)) throw new NanoError('replayed', 'This channel is open already.');
    const own = this.byPrincipal.get(channel.principal.id) ?? new Set();
    this.byPrincipal.set(channel.principal.id, own.add(channel));
    this.byId.set(channel.id, channel);
    if (own.size > MAX_CHANNELS_PER_PRINCIPAL) this.close(own.values().next().value);
    if (this.byId.size > MAX_CHANNELS) this.close(this.byId.values().next().value);
  }

  close(channel: AgentChannel | undefined): void {
    if (!channel || channel.closed.aborted) return;
    const own = this.byPrincipal.get(channel.principal.id);
    own?.delete(channel);
    if (own?.size === 0) this.byPrincipal.delete(channel.principal.id);
    this.byId.delete(channel.id);
    channel.close();
    this.agent.connection.notify(closeNotice, { channel: channel.id });
  }

  closeAll(): void {
    for (const channel of this.all()) this.close(channel);
  }
}
