import * as z from 'zod';
import {
  type AccountDetails,
  avatarSchema,
  lockSchema,
  passwordLockSchema,
  type StoredProfile,
  wrappedSchema,
} from '../../common/accounts/schemas.ts';
import { KeyedQueue } from '../../common/async/keyed-queue.ts';
import { bundleSchema } from '../../common/crypto/identity.ts';
import { bytesUpTo, countSchema, type Id, idSchema, timeSchema } from '../../common/encoding/schemas.ts';
import { NanoError } from '../../common/errors.ts';
import type { Store, StoreWrite } from '../../common/store/store.ts';
import { Table } from '../../common/store/table.ts';
import { DAY_MS, isUnexpired } from './tokens.ts';

export const WAIVER_LIFETIME_MS = DAY_MS;

/** What stays of a deleted account, so that old messages keep their author and nobody inherits the name. */
const formerSchema = z.object({ id: idSchema, username: z.string(), bundle: bundleSchema });
type Former = z.infer<typeof formerSchema>;

const accountSchema = formerSchema.extend({
  email: z.string(),
  created: timeSchema,
  avatar: avatarSchema.optional(),
  wrappedSecretKeys: wrappedSchema,
  password: passwordLockSchema,
  recovery: lockSchema.extend({ created: timeSchema }).optional(),
  codeAtSignIn: z.boolean(),
  authenticator: z.object({ secret: bytesUpTo(64), lastStep: countSchema }).optional(),
  codeWaivedUntil: timeSchema.optional(),
  suspended: z.boolean(),
});
export type AccountRecord = z.infer<typeof accountSchema>;

/** The accounts, found by id, email or username. */
export class Directory {
  private readonly accounts: Table<AccountRecord>;
  private readonly former: Table<Former>;
  private readonly emails: Table<Id>;
  private readonly usernames: Table<Id>;
  private readonly turns = new KeyedQueue();

  constructor(private readonly store: Store) {
    this.accounts = new Table(store, 'accounts.records', accountSchema);
    this.former = new Table(store, 'accounts.former', formerSchema);
    this.emails = new Table(store, 'accounts.emails', idSchema);
    this.usernames = new Table(store, 'accounts.usernames', idSchema);
  }

  get(id: Id): Promise<AccountRecord | undefined> {
    return this.accounts.get(id);
  }

  all(): Promise<AccountRecord[]> {
    return this.accounts.values();
  }

  async getEvenIfDeleted(id: Id): Promise<Former | undefined> {
    return (await this.accounts.get(id)) ?? this.former.get(id);
  }

  /** Makes two reads whether or not the address is known, so that timing does not tell. */
  async byEmail(email: string): Promise<AccountRecord | undefined> {
    return this.accounts.get((await this.emails.get(email)) ?? '');
  }

  async byUsername(username: string): Promise<AccountRecord | undefined> {
    return this.accounts.get((await this.usernames.get(username)) ?? '');
  }

  async profile(id: Id): Promise<StoredProfile | undefined> {
    const account = await this.accounts.get(id);
    if (account) return { id, username: account.username, avatar: account.avatar };
    const former = await this.former.get(id);
    return former && { id, username: former.username, deleted: true };
  }

  /** Runs `work` on the account as it is now, while nothing else changes it. */
  withAccount<T>(id: Id, work: (account: AccountRecord) => Promise<T>): Promise<T> {
    return this.turns.run(id, async () => {
      const account = await this.accounts.get(id);
      if (!account) throw new NanoError('session-ended', 'This account was deleted.');
      return work(account);
    });
  }

  async checkUsernameIsFree(username: string): Promise<void> {
    if (!(await this.usernames.get(username))) return;
    throw new NanoError('already-exists', `The username ${username} is taken. Choose another.`);
  }

  /** `alongWith` runs while no other account is being made, and its writes are made together with the account's. */
  create(account: AccountRecord, alongWith: () => Promise<StoreWrite[]>): Promise<void> {
    return this.turns.run('names', async () => {
      const writes = await alongWith();
      await this.checkEmailIsFree(account.email);
      await this.checkUsernameIsFree(account.username);
      if (await this.getEvenIfDeleted(account.id)) {
        throw new NanoError('already-exists', 'These keys belong to an account already.');
      }
      await this.store.write([
        ...writes,
        this.putting(account),
        this.emails.putting(account.email, account.id),
        this.usernames.putting(account.username, account.id),
      ]);
    });
  }

  putting(account: AccountRecord): StoreWrite {
    return this.accounts.putting(account.id, account);
  }

  /** Saves an account under its new address. */
  move(account: AccountRecord, oldEmail: string, writes: StoreWrite[]): Promise<void> {
    return this.turns.run('names', async () => {
      await this.checkEmailIsFree(account.email);
      const index = [this.emails.deleting(oldEmail), this.emails.putting(account.email, account.id)];
      await this.store.write([...writes, ...index, this.putting(account)]);
    });
  }

  deleting({ id, username, bundle, email }: AccountRecord): StoreWrite[] {
    return [
      this.accounts.deleting(id),
      this.emails.deleting(email),
      this.former.putting(id, { id, username, bundle }),
    ];
  }

  private async checkEmailIsFree(email: string): Promise<void> {
    if (await this.emails.get(email))
      throw new NanoError('already-exists', `${email} has an account already.`);
  }
}

export function detailsOf({
  email,
  avatar,
  codeAtSignIn,
  authenticator,
  recovery,
}: AccountRecord): AccountDetails {
  return {
    email,
    avatar,
    codeAtSignIn,
    hasAuthenticator: Boolean(authenticator),
    recoveryKeyCreated: recovery?.created,
  };
}

export function isCodeWaived({ codeWaivedUntil = 0 }: AccountRecord): boolean {
  return isUnexpired(codeWaivedUntil, WAIVER_LIFETIME_MS);
}

export function checkNotSuspended(account: AccountRecord): void {
  if (account.suspended) throw suspension();
}

export function suspension(): NanoError {
  return new NanoError('suspended', 'This account is suspended. Ask whoever runs the relay.');
}
