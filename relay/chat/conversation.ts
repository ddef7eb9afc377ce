import type { Chat } from '../../common/chat/chat.ts';
import { dialogueId } from '../../common/chat/message.ts';
import type { Bundle, Principal } from '../../common/crypto/identity.ts';
import type { Id } from '../../common/encoding/schemas.ts';
import { NanoError } from '../../common/errors.ts';
import type { Relay } from '../relay.ts';

/** A chat as the relay sees it. These checks keep rubbish out of the chain; each reader makes its own. */
export interface Conversation {
  id: Id;
  epoch?: Id;
  /** Each reader, and their name for the chat. */
  readers(): Promise<[Id, Chat][]>;
  bundleOf(author: Id): Promise<Bundle | undefined>;
  mayPost(author: Id): boolean;
  mayModerate(author: Id): boolean;
  knows(head: Id): boolean;
}

/** Fails unless the principal may read the chat. */
export async function openConversation(
  relay: Relay,
  principal: Principal,
  chat: Chat,
): Promise<Conversation> {
  if (chat.kind === 'dialogue') return openDialogue(relay, principal, chat.id);
  const state = await relay.rooms.stateOf(chat.id);
  if (principal.kind === 'agent' || !state?.isInsider(principal)) {
    throw new NanoError('not-permitted', 'You are not in this room.');
  }
  return {
    id: chat.id,
    epoch: state.epoch,
    readers: async () => (await relay.rooms.audience(chat.id)).map((reader) => [reader, chat]),
    bundleOf: async (author) => state.bundleOf(author),
    mayPost: (author) => state.mayPost(author),
    mayModerate: (author) => state.mayModerate(author),
    knows: (head) => state.contains(head),
  };
}

function openDialogue(relay: Relay, { kind, id }: Principal, partner: Id): Conversation {
  if (kind !== 'account') throw new NanoError('not-permitted', 'Only accounts have dialogues.');
  if (partner === id) throw new NanoError('invalid-input', 'A dialogue needs another person.');
  const isParty = (author: Id): boolean => author === id || author === partner;
  return {
    id: dialogueId(id, partner),
    readers: async () => [
      [id, { kind: 'dialogue', id: partner }],
      [partner, { kind: 'dialogue', id }],
    ],
    bundleOf: async (author) => (isParty(author) ? relay.accounts.bundleOf(author) : undefined),
    mayPost: isParty,
    mayModerate: () => false,
    knows: () => false,
  };
}
