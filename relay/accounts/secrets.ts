import * as z from 'zod';
import { SALT_BYTES, secretSchema } from '../../common/accounts/schemas.ts';
import { deriveKey, randomId, randomSecret } from '../../common/crypto/suite.ts';
import { toBase32 } from '../../common/encoding/bytes.ts';
import { idSchema } from '../../common/encoding/schemas.ts';
import type { Store, StoreWrite } from '../../common/store/store.ts';
import { Table } from '../../common/store/table.ts';
import { DAY_MS, tokenHash } from './tokens.ts';

const stateSchema = z.object({
  secret: secretSchema,
  cookieName: z.string(),
  claimSecret: idSchema.optional(),
});
type State = z.infer<typeof stateSchema>;

/** What a relay makes up at its first start, and what it derives from that. */
export class RelaySecrets {
  private readonly table: Table<State>;
  // Browsers share cookies between ports, so two relays on one host need two names.
  private state: State = {
    secret: randomSecret(),
    cookieName: `nano-${randomId().slice(0, 8)}`,
    claimSecret: randomId(),
  };

  constructor(store: Store) {
    this.table = new Table(store, 'accounts.relay', stateSchema);
  }

  async load(): Promise<void> {
    const saved = await this.table.get('secrets');
    if (saved) this.state = saved;
    else await this.table.put('secrets', this.state);
  }

  get cookieName(): string {
    return this.state.cookieName;
  }

  get claimSecret(): string | undefined {
    return this.state.claimSecret;
  }

  /** The write that uses the claim secret up. Follow it with `load`. */
  claiming(): StoreWrite {
    return this.table.putting('secrets', { ...this.state, claimSecret: undefined });
  }

  fakeSaltInput(email: string): Uint8Array {
    return deriveKey(this.state.secret, 'account/fake-salt', email, SALT_BYTES);
  }

  /** Derived rather than stored, so that nothing a stranger does can replace or use up the owner's pass. */
  unlockPass(email: string, daysAgo = 0): string {
    const day = Math.floor(Date.now() / DAY_MS) - daysAgo;
    return toBase32(deriveKey(this.state.secret, 'account/unlock-pass', { email, day }, 20));
  }

  isUnlockPass(email: string, pass: string): boolean {
    return [0, 1].some((daysAgo) => tokenHash(this.unlockPass(email, daysAgo)) === tokenHash(pass));
  }
}
