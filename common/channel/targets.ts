import type { PeerClient } from '../client/peer-client.ts';
import type { Id } from '../encoding/schemas.ts';
import { NanoError } from '../errors.ts';
import type { ChannelTarget } from './client-channel.ts';
import type { Answer } from './messages.ts';

export async function roomTarget(client: PeerClient, room: Id): Promise<ChannelTarget> {
  const { agent, bundle, heads } = await client.rooms.channelTarget(room);
  const agree = async (answer: Answer): Promise<Uint8Array | undefined> => {
    await client.rooms.ensureHeads(room, answer.heads);
    const now = await client.rooms.channelTarget(room);
    if (now.agent === agent && !answer.salted) return undefined;
    if (now.agent === agent && now.epoch === answer.epoch && now.roomKey) return now.roomKey;
    throw new NanoError('not-ready', 'The room has just changed. Try again in a moment.');
  };
  return { room, agent, bundle, heads: [...heads], agree };
}

export async function adminTarget(client: PeerClient, agent: Id): Promise<ChannelTarget> {
  const { bundle } = await client.agents.get(agent);
  return { room: null, agent, bundle, heads: [], agree: async () => undefined };
}
