import type { PeerClient } from '../client/peer-client.ts';
import { sharedSecret } from '../crypto/box.ts';
import { type Bundle, checkBundle } from '../crypto/identity.ts';
import { deriveKey } from '../crypto/suite.ts';
import type { Id } from '../encoding/schemas.ts';
import type { Demotion, RoomState } from '../rooms/graph/room-state.ts';
import { partnerCall } from './calls.ts';
import type { Chat } from './chat.ts';
import { dialogueId, type Header } from './message.ts';

/** A removal or a leaving, with the last message that counts from before it. */
export interface Cutoff {
  block: Id;
  lastMessage?: Id;
  /** The same person's exits that came before this one. */
  earlier: Id[];
}

/** Where people's rights ended, by the room's graph as this device has it. */
export interface Cutoffs {
  exitsOf(author: Id): Cutoff[];
  /** Those of the author that the message's heads lack. */
  demotionsAfter(header: Header): Demotion[];
}

const NO_CUTOFFS: Cutoffs = { exitsOf: () => [], demotionsAfter: () => [] };

export interface Standing {
  member: boolean;
  mayPost: boolean;
  mayModerate: boolean;
  /** The exits that the message's heads already include: its author has been let in again since. */
  exitsSeen: Id[];
}

/** Who takes part in a chat, and its keys: all that differs between a room and a dialogue. */
export interface Parties {
  conversation: Id;
  /** Resolves once the relay has every change to the room that this device has. */
  sync(): Promise<unknown>;
  sending(): Promise<{ heads: Id[]; epoch?: Id; key: Uint8Array }>;
  bundleOf(header: Header): Promise<Bundle | undefined>;
  /** The author's, at the heads that the message names. */
  standingOf(header: Header): Promise<Standing>;
  keyOf(header: Header): Promise<Uint8Array>;
  cutoffs(): Promise<Cutoffs>;
}

export function partiesOf(client: PeerClient, { kind, id }: Chat): Parties {
  return kind === 'room' ? roomParties(client, id) : dialogueParties(client, id);
}

function roomParties({ rooms }: PeerClient, room: Id): Parties {
  return {
    conversation: room,
    sync: () => rooms.stateAt(room),
    sending: () => rooms.postingState(room),
    async bundleOf({ author, heads }) {
      const known = (await rooms.stateAt(room)).bundleOf(author);
      return known ?? (await rooms.stateAt(room, heads)).bundleOf(author);
    },
    async standingOf({ author, heads }) {
      const state = await rooms.stateAt(room, heads);
      return {
        member: state.isMember(author),
        mayPost: state.mayPost(author),
        mayModerate: state.mayModerate(author),
        exitsSeen: state.exitsOf(author).map(({ block }) => block),
      };
    },
    keyOf: ({ epoch = room }) => rooms.epochKey(room, epoch),
    async cutoffs() {
      const { graph } = (await rooms.held.load(room)).replica; // As this device has it, so offline too.
      if (graph.isEmpty) return NO_CUTOFFS;
      return {
        exitsOf: (author) => cutoffsIn(graph.state, author),
        demotionsAfter: ({ author, heads }) =>
          graph.state
            .demotionsOf(author)
            .filter(({ block }) => !graph.knows(heads) || !graph.stateAt(heads).contains(block)),
      };
    },
  };
}

function cutoffsIn(state: RoomState, author: Id): Cutoff[] {
  const exits = state.exitsOf(author);
  return exits.map(({ block, lastMessage }) => {
    const earlier = exits.map((exit) => exit.block).filter((other) => state.precedes(other, block));
    return { block, lastMessage, earlier };
  });
}

function dialogueParties(client: PeerClient, partner: Id): Parties {
  const conversation = dialogueId(client.principal.id, partner);
  let known: { bundle: Bundle; key: Uint8Array } | undefined;

  async function learn(): Promise<{ bundle: Bundle; key: Uint8Array }> {
    if (known) return known;
    const { bundle } = await client.connection.call(partnerCall, { id: partner });
    checkBundle(partner, bundle);
    const secret = sharedSecret((await client.identity()).box.secretKey, bundle.boxKey);
    return (known = { bundle, key: deriveKey(secret, 'chat/dialogue-key', conversation) });
  }

  return {
    conversation,
    sync: async () => undefined,
    sending: async () => ({ heads: [], key: (await learn()).key }),
    async bundleOf({ author }) {
      if (author === partner) return (await learn()).bundle;
      return author === client.principal.id ? (await client.identity()).bundle : undefined;
    },
    standingOf: async () => ({ member: true, mayPost: true, mayModerate: false, exitsSeen: [] }),
    keyOf: async () => (await learn()).key,
    cutoffs: async () => NO_CUTOFFS,
  };
}
