import { NanoError } from '../../errors.ts';
import { noSuchRoom } from '../graph/room-graph.ts';
import { notLetIn } from '../keys/keyring.ts';
import { type Replica, rolledBack } from '../replica.ts';
import type { Pin } from './pins.ts';

/** Why a room does not open. */
export function refusal({ graph, status }: Replica, pin: Pin | undefined): NanoError {
  if (status?.standing === 'waiting') return notLetIn();
  if (graph.isEmpty) return noSuchRoom();
  if (graph.state.deleted) return new NanoError('not-found', 'This room was deleted.');
  if (!graph.knows(pin?.heads ?? [])) return rolledBack();
  return new NanoError('not-permitted', 'You are no longer in this room.');
}
