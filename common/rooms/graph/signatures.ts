import type { Bundle } from '../../crypto/identity.ts';
import type { Block, Request } from './block.ts';
import { isAccepted, isCertified } from './certificates.ts';
import type { Change } from './changes.ts';
import { isSelfSigned, isSignedBy } from './quick-verify.ts';
import type { RoomState } from './room-state.ts';

/** Whether every signature in the block holds. `state` is that at its parents. */
export function isGenuineBlock(block: Block, state: RoomState): Promise<boolean> {
  const signer = block.signer === state.agent?.id ? state.agent.change.agent : state.bundleOf(block.signer);
  return allOf([
    signer !== undefined && hasSignatureOf(signer, block),
    !block.request || isGenuineRequest(block.request, state),
    ...block.changes.map((change) => holdsGenuineKeys(change, state)),
  ]);
}

export function isGenuineFirstBlock(block: Block, owner: Bundle): Promise<boolean> {
  return allOf([isSelfSigned(owner), hasSignatureOf(owner, block)]);
}

export function isGenuineRequest(
  { requester, signed, changes }: Request,
  state: RoomState,
): Promise<boolean> {
  const bundle = state.bundleOf(requester);
  return allOf([
    bundle !== undefined && isSignedBy(bundle, 'room/request', signed.body, signed.signature),
    ...changes.map((change) => holdsGenuineKeys(change, state)),
  ]);
}

function hasSignatureOf(signer: Bundle, { signed }: Block): Promise<boolean> {
  return isSignedBy(signer, 'room/block', signed.body, signed.signature);
}

async function holdsGenuineKeys(change: Change, { room, ledger }: RoomState): Promise<boolean> {
  switch (change.type) {
    case 'attach':
      return isCertified(ledger.ownerBundle, room, change);
    case 'grant': {
      if (!change.acceptance) return isSelfSigned(change.member);
      const invitation = ledger.links.all(change.acceptance.invitation)[0]?.change.bundle;
      return (
        invitation !== undefined && isAccepted(invitation, room, change.member, change.acceptance.signature)
      );
    }
    case 'link':
    case 'invitation':
      return isSelfSigned(change.bundle);
    default:
      return true;
  }
}

async function allOf(checks: (boolean | Promise<boolean>)[]): Promise<boolean> {
  return (await Promise.all(checks.map(async (check) => check))).every(Boolean);
}
