import { type Bundle, type Identity, idOf, isBundleOf } from '../../crypto/identity.ts';
import { sign, verify } from '../../crypto/signature.ts';
import type { Id } from '../../encoding/schemas.ts';
import type { ChangeOf } from './changes.ts';
import { isSelfSigned, isSignedBy } from './quick-verify.ts';

/** The owner's word that an agent serves a room. Guests who get no graph check the agent by it. */
export type AgentCertificate = Omit<ChangeOf<'attach'>, 'type'>;

export function certifyAgent(owner: Identity, room: Id, agent: Bundle, serial: number): AgentCertificate {
  const certificate = sign(owner.signing, 'room/agent-certificate', { room, agent: idOf(agent), serial });
  return { agent, serial, certificate };
}

export function isCertified(
  owner: Bundle,
  room: Id,
  { agent, serial, certificate }: AgentCertificate,
): boolean {
  const id = idOf(agent);
  return (
    isBundleOf(id, agent) &&
    verify(owner.signingKey, 'room/agent-certificate', { room, agent: id, serial }, certificate)
  );
}

/** Made with the invitation's secret, which the relay never sees, so it cannot put other keys in. */
export function signAcceptance(invitation: Identity, room: Id, member: Bundle): Uint8Array {
  return sign(invitation.signing, 'invitation/acceptance', { room, member });
}

export async function isAccepted(
  invitation: Bundle,
  room: Id,
  member: Bundle,
  signature: Uint8Array,
): Promise<boolean> {
  return (
    (await isSignedBy(invitation, 'invitation/acceptance', { room, member }, signature)) &&
    isSelfSigned(member)
  );
}
