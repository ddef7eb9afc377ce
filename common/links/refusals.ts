import { NanoError } from '../errors.ts';
import type { LinkStatus } from '../rooms/graph/room-state.ts';

/** Why a link or an invitation does not open. Only someone who holds it is told. */
export function linkRefusal(status: LinkStatus, noun: 'link' | 'invitation' = 'link'): NanoError {
  const remedy = 'Ask whoever sent it for a new one.';
  if (status === 'expired') return new NanoError('expired', `This ${noun} has expired. ${remedy}`);
  if (status === 'revoked') return new NanoError('revoked', `This ${noun} was revoked. ${remedy}`);
  if (status === 'used') return new NanoError('revoked', `This ${noun} has been used already. ${remedy}`);
  return new NanoError('not-found', `This ${noun} leads nowhere. Its room may have been deleted.`);
}
