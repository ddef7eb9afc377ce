import { createHmac } from 'node:crypto';
import * as z from 'zod';
import { plainDigits } from '../../common/accounts/typed-text.ts';
import { KeyedQueue } from '../../common/async/keyed-queue.ts';
import { randomSecret } from '../../common/crypto/suite.ts';
import { countSchema, timeSchema } from '../../common/encoding/schemas.ts';
import { NanoError } from '../../common/errors.ts';
import type { Store } from '../../common/store/store.ts';
import { Table } from '../../common/store/table.ts';
import { matchesPasscode } from './passcode-hash.ts';

const FREE_TRIES = 3;
const TRIES_BEFORE_LOCK = 10;
const FIRST_WAIT_MS = 5000;

const failuresSchema = z.object({ count: countSchema, last: timeSchema });
type Failures = z.infer<typeof failuresSchema>;

/** Checks admin passcodes one at a time. Wrong ones slow it down and then lock it, across restarts. */
export class PasscodeGuard {
  private readonly table: Table<Failures>;
  private readonly queue = new KeyedQueue();
  private readonly salt = randomSecret();
  /** Spares each click in the folder picker a run of Argon2id. */
  private lastAccepted?: string;

  constructor(store: Store) {
    this.table = new Table(store, 'policy.passcode', failuresSchema);
  }

  async isLocked(): Promise<boolean> {
    return (await this.failures()).count >= TRIES_BEFORE_LOCK;
  }

  clear(): Promise<void> {
    return this.queue.run('', () => this.table.delete('failures'));
  }

  check(hash: string, passcode = ''): Promise<void> {
    return this.queue.run('', async () => {
      const { count, last } = await this.failures();
      if (count >= TRIES_BEFORE_LOCK) throw locked();
      const digits = plainDigits(passcode);
      if (!digits) throw new NanoError('needs-passcode', "Enter this computer's passcode.");
      checkWaited(count, last);
      const attempt = createHmac('sha256', this.salt).update(`${hash} ${digits}`).digest('hex');
      if (count === 0 && attempt === this.lastAccepted) return;

      // Counted before it is tried, so that a crash or a full disk gives no free guess.
      await this.table.put('failures', { count: count + 1, last: Date.now() });
      if (!(await matchesPasscode(hash, digits))) throw wrongPasscode(TRIES_BEFORE_LOCK - count - 1);
      await this.table.delete('failures');
      this.lastAccepted = attempt;
    });
  }

  private async failures(): Promise<Failures> {
    return (await this.table.get('failures')) ?? { count: 0, last: 0 };
  }
}

function checkWaited(count: number, last: number): void {
  const waited = Date.now() - last;
  const remaining = FIRST_WAIT_MS * 2 ** (count - FREE_TRIES) - waited;
  // After the clock was set back, the count alone still bounds the guesses.
  if (count < FREE_TRIES || remaining <= 0 || waited < 0) return;
  const seconds = Math.ceil(remaining / 1000);
  throw new NanoError('rate-limited', `Too many wrong passcodes. Try again in ${seconds} s.`);
}

function wrongPasscode(left: number): NanoError {
  if (left === 0) return locked();
  const warning = left <= FREE_TRIES ? ` Tries left before it locks: ${left}.` : '';
  return new NanoError('wrong-passcode', `That is not the passcode.${warning}`);
}

function locked(): NanoError {
  const remedy = 'On that computer, run: nano-share agent unlock';
  return new NanoError('locked', `Locked after ${TRIES_BEFORE_LOCK} wrong passcodes. ${remedy}`);
}
