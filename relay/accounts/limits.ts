import type { ParameterizedContext } from 'koa';
import type { Id } from '../../common/encoding/schemas.ts';
import type { RelayConfig } from '../config/relay-config.ts';
import { networkOf } from '../throttle/network.ts';
import type { Limit } from '../throttle/throttle.ts';
import type { CodePurpose } from './mails.ts';

const SIGN_INS_PER_HOUR = 1000;
const CHANGES_PER_HOUR = 200;
const UNKNOWN_NAMES_PER_HOUR = 200;

/** What strangers can use up never shares a counter with what only an account's owner can. */
export class AccountLimits {
  constructor(private readonly config: RelayConfig) {}

  failuresFrom({ ip }: ParameterizedContext, kind: 'password' | 'recovery'): Limit {
    const perHour = this.config.rate_limits.failures_per_address;
    return { key: `failures:${kind}:${networkOf(ip)}`, perHour, what: 'failed tries from your network' };
  }

  /** `by` says what the guesser has shown besides the address. */
  wrongPasswords(email: string, by: 'anyone' | 'mailbox' | 'device' | 'registrant'): Limit {
    const perHour = this.config.rate_limits.failures_per_account;
    return { key: `passwords:${by}:${email}`, perHour, what: 'wrong passwords for this account' };
  }

  wrongCodes(account: Id, purpose: CodePurpose): Limit {
    const perHour = this.config.rate_limits.failures_per_account;
    return { key: `codes:${purpose}:${account}`, perHour, what: 'wrong codes' };
  }

  mailsTo(email: string, purpose: CodePurpose | 'registration'): Limit {
    const perHour = this.config.rate_limits.mails_per_recipient;
    return { key: `mails:${purpose}:${email}`, perHour, what: 'mails to this address' };
  }

  mailsFrom({ ip }: ParameterizedContext): Limit {
    const perHour = this.config.rate_limits.mails_per_address;
    return { key: `mails-from:${networkOf(ip)}`, perHour, what: 'mails asked for from your network' };
  }

  guessingWarnings(email: string): Limit {
    return { key: `mails:guessing:${email}`, perHour: 1, what: 'warnings' };
  }

  signIns(account: Id): Limit {
    return { key: `sign-ins:${account}`, perHour: SIGN_INS_PER_HOUR, what: 'sign-ins to this account' };
  }

  changesBy(session: Id): Limit {
    return { key: `changes:${session}`, perHour: CHANGES_PER_HOUR, what: 'changes to this account' };
  }

  unknownNames(account: Id): Limit {
    return {
      key: `names:${account}`,
      perHour: UNKNOWN_NAMES_PER_HOUR,
      what: 'searches for unknown usernames',
    };
  }
}
