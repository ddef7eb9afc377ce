import * as z from 'zod';
import type { Invitation } from '../../common/accounts/entry-messages.ts';
import { randomId } from '../../common/crypto/suite.ts';
import { idSchema, timeSchema } from '../../common/encoding/schemas.ts';
import { NanoError } from '../../common/errors.ts';
import { type RegistrationPass, registrationPassSchema } from '../../common/links/invitation-keys.ts';
import type { StoreWrite } from '../../common/store/store.ts';
import { Table } from '../../common/store/table.ts';
import type { Relay } from '../relay.ts';
import type { RelaySecrets } from './secrets.ts';
import { DAY_MS, deleteExpired, getUnexpired, tokenHash } from './tokens.ts';

const INVITATION_LIFETIME_MS = 14 * DAY_MS;

/** Why someone may register. It is checked at both steps, and used up at the second. */
export const ticketSchema = z.discriminatedUnion('from', [
  z.object({ from: z.enum(['claim', 'operator']), hash: idSchema }),
  z.object({ from: z.literal('room'), pass: registrationPassSchema }),
  z.object({ from: z.literal('nobody') }),
]);
export type Ticket = z.infer<typeof ticketSchema>;

const invitationRecordSchema = z.object({ email: z.string().optional(), expires: timeSchema });

/** The registration policy. */
export class Admission {
  private readonly invitations: Table<z.infer<typeof invitationRecordSchema>>;
  private readonly usedRoomInvitations: Table<number>;

  constructor(
    private readonly relay: Relay,
    private readonly secrets: RelaySecrets,
  ) {
    this.invitations = new Table(relay.store, 'accounts.invitations', invitationRecordSchema);
    this.usedRoomInvitations = new Table(relay.store, 'accounts.used-room-invitations', timeSchema);
  }

  /** With `email`, the invitation is good for that address only. */
  async invite(email?: string): Promise<{ token: string; expires: number }> {
    const [token, expires] = [randomId(), Date.now() + INVITATION_LIFETIME_MS];
    await this.invitations.put(tokenHash(token), { email, expires });
    return { token, expires };
  }

  /** Fails unless the ticket admits this address. Resolves to the writes that use it up. */
  async admit(ticket: Ticket, email: string): Promise<StoreWrite[]> {
    if (ticket.from === 'claim') return [this.claim(ticket.hash)];
    if (this.secrets.claimSecret) {
      throw new NanoError(
        'not-permitted',
        'This relay is new. Its first account is made with the link that it printed.',
      );
    }
    const { registration } = this.relay.config;
    if (registration === 'open') return [];
    if (ticket.from === 'operator') return [await this.byOperator(ticket.hash, email)];
    if (registration === 'closed') {
      throw new NanoError(
        'not-permitted',
        'Only whoever runs this relay can invite new people. Ask them for a link.',
      );
    }
    if (ticket.from === 'room') return [await this.byRoom(ticket.pass, email)];
    throw new NanoError(
      'not-permitted',
      'You need an invitation to make an account here. Ask a member for a link.',
    );
  }

  sweep(): Promise<void> {
    return deleteExpired(this.invitations, INVITATION_LIFETIME_MS);
  }

  private claim(secretHash: string): StoreWrite {
    const { claimSecret } = this.secrets;
    if (!claimSecret)
      throw new NanoError('expired', 'This relay has its first account already. Sign in instead.');
    if (tokenHash(claimSecret) === secretHash) return this.secrets.claiming();
    throw new NanoError(
      'not-permitted',
      'This is not the link that the relay printed. Copy the whole of it.',
    );
  }

  private async byOperator(key: string, email: string): Promise<StoreWrite> {
    const invitation = await getUnexpired(this.invitations, key, INVITATION_LIFETIME_MS);
    if (!invitation) throw spentInvitation();
    if ((invitation.email ?? email) === email) return this.invitations.deleting(key);
    throw new NanoError(
      'not-permitted',
      'This invitation is for another email address: the one that it was sent to.',
    );
  }

  private async byRoom(pass: RegistrationPass, email: string): Promise<StoreWrite> {
    const used = await this.usedRoomInvitations.get(pass.invitation);
    if (used || !(await this.relay.rooms.admitsRegistration(pass, email))) throw spentInvitation();
    return this.usedRoomInvitations.putting(pass.invitation, Date.now());
  }
}

export function ticketOf(invitation: Invitation | undefined): Ticket {
  if (invitation?.from === 'operator') return { from: 'operator', hash: tokenHash(invitation.token) };
  return invitation ?? { from: 'nobody' };
}

function spentInvitation(): NanoError {
  return new NanoError('expired', 'This invitation is used, expired or incomplete. Ask for a new one.');
}
