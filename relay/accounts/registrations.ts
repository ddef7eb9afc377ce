import type { ParameterizedContext } from 'koa';
import { LRUCache } from 'lru-cache';
import * as z from 'zod';
import { storedSalt } from '../../common/accounts/account-keys.ts';
import {
  claimCall,
  confirmCall,
  openRegistrationCall,
  registerCall,
  registrationSaltCall,
  sealedPageSchema,
  submitKeysCall,
} from '../../common/accounts/entry-messages.ts';
import { type NewSession, passwordLockSchema } from '../../common/accounts/schemas.ts';
import { sealTo } from '../../common/crypto/box.ts';
import { checkBundle, idOf } from '../../common/crypto/identity.ts';
import { verify } from '../../common/crypto/signature.ts';
import { randomId, randomSecret } from '../../common/crypto/suite.ts';
import { timeSchema } from '../../common/encoding/schemas.ts';
import { NanoError } from '../../common/errors.ts';
import type { ParamsOf } from '../../common/rpc/call.ts';
import { Table } from '../../common/store/table.ts';
import type { Relay } from '../relay.ts';
import type { Accounts } from './accounts.ts';
import { ticketOf, ticketSchema } from './admission.ts';
import type { AccountRecord } from './directory.ts';
import { addressTakenMail, confirmationMail } from './mails.ts';
import { DAY_MS, deleteExpired, getUnexpired, opens, tokenHash } from './tokens.ts';

const CHALLENGE_LIFETIME_MS = 90_000;
const MAX_OPEN_CHALLENGES = 10_000;

const pendingSchema = z.object({
  email: z.string(),
  lock: passwordLockSchema,
  ticket: ticketSchema,
  sealedNextPage: sealedPageSchema.optional(),
  expires: timeSchema,
});
type Pending = z.infer<typeof pendingSchema>;

interface Challenged {
  account: AccountRecord;
  challenge: Uint8Array;
  expires: number;
}

/** Accounts in the making, from the mailed link to the proof of their keys. */
export class Registrations {
  private readonly pending: Table<Pending>;
  private readonly challenged = new LRUCache<string, Challenged>({ max: MAX_OPEN_CHALLENGES });

  constructor(
    private readonly relay: Relay,
    private readonly accounts: Accounts,
  ) {
    this.pending = new Table(relay.store, 'accounts.registrations', pendingSchema);
    const { calls } = relay.server;
    calls.handle(registerCall, (params, request) => this.register(params, request).then(() => ({})));
    calls.handle(claimCall, async ({ secret, email, lock }) => {
      const ticket = { from: 'claim', hash: tokenHash(secret) } as const;
      await accounts.admission.admit(ticket, email);
      return { token: await this.begin({ email, lock, ticket }) };
    });
    calls.handle(registrationSaltCall, async ({ token }) => {
      return { salt: storedSalt((await this.find(token)).lock.saltInput) };
    });
    calls.handle(openRegistrationCall, async (registrant) => {
      const { lock, sealedNextPage } = await this.authenticate(registrant);
      return { wrappedMasterKey: lock.wrappedMasterKey, sealedNextPage };
    });
    calls.handle(submitKeysCall, async (params) => ({ sealedChallenge: await this.challenge(params) }));
    calls.handle(confirmCall, (params, request) => this.confirm(params, request));
  }

  sweep(): Promise<void> {
    return deleteExpired(this.pending, DAY_MS);
  }

  /** A taken address costs the same write and the same mail. Only its owner reads the difference. */
  private async register(
    params: ParamsOf<typeof registerCall>,
    request: ParameterizedContext,
  ): Promise<void> {
    const { admission, directory, limits, mailer, throttle } = this.accounts;
    const { email, lock, sealedNextPage } = params;
    const ticket = ticketOf(params.invitation);
    await admission.admit(ticket, email);
    await throttle.spend(limits.mailsFrom(request), limits.mailsTo(email, 'registration'));
    const token = await this.begin({ email, lock, ticket, sealedNextPage });
    const { publicUrl } = this.relay.server;
    const taken = await directory.byEmail(email);
    await mailer.send(
      taken ? addressTakenMail(email, publicUrl) : confirmationMail(email, `${publicUrl}#/confirm/${token}`),
    );
  }

  private async begin(registration: Omit<Pending, 'expires'>): Promise<string> {
    const token = randomId();
    await this.pending.put(tokenHash(token), { ...registration, expires: Date.now() + DAY_MS });
    return token;
  }

  private async find(token: string): Promise<Pending> {
    const pending = await getUnexpired(this.pending, tokenHash(token), DAY_MS);
    if (pending) return pending;
    throw new NanoError(
      'expired',
      'This link is used, expired or incomplete. Sign in, or make the account again.',
    );
  }

  private async authenticate({
    token,
    email,
    authKey,
  }: ParamsOf<typeof openRegistrationCall>): Promise<Pending> {
    const pending = await this.find(token);
    const limit = this.accounts.limits.wrongPasswords(pending.email, 'registrant');
    const isRight = (): boolean => opens(authKey, pending.lock) && email === pending.email;
    if (await this.accounts.throttle.guess([limit], isRight)) return pending;
    throw new NanoError('wrong-password', 'These are not the email and password that you signed up with.');
  }

  private async challenge(params: ParamsOf<typeof submitKeysCall>): Promise<Uint8Array> {
    const { email, lock } = await this.authenticate(params);
    const { token, username, bundle, wrappedSecretKeys } = params;
    const id = idOf(bundle);
    checkBundle(id, bundle);
    await this.accounts.directory.checkUsernameIsFree(username);
    const settings = { created: Date.now(), codeAtSignIn: false, suspended: false };
    const account = { id, username, bundle, email, wrappedSecretKeys, password: lock, ...settings };
    const challenge = randomSecret();
    this.challenged.set(tokenHash(token), {
      account,
      challenge,
      expires: Date.now() + CHALLENGE_LIFETIME_MS,
    });
    return sealTo(bundle.boxKey, 'account/registration-challenge', { id }, challenge);
  }

  private async confirm(
    { token, signature, device }: ParamsOf<typeof confirmCall>,
    request: ParameterizedContext,
  ): Promise<NewSession> {
    const { admission, directory, secrets, sessions } = this.accounts;
    const key = tokenHash(token);
    const challenged = this.challenged.get(key);
    this.challenged.delete(key);
    if (!challenged || challenged.expires < Date.now()) {
      throw new NanoError('expired', 'Making the account took too long. Try again.');
    }
    const { account, challenge } = challenged;
    const { id, username, bundle, email } = account;
    if (!verify(bundle.signingKey, 'account/registration-proof', { id, username, challenge }, signature)) {
      throw new NanoError('forged', "The new account's keys could not be proven.");
    }
    await directory.create(account, async () => {
      await secrets.load();
      const { ticket } = await this.find(token);
      return [...(await admission.admit(ticket, email)), this.pending.deleting(key)];
    });
    await secrets.load();
    this.relay.log.info({ account: id, username }, 'account created');
    return directory.withAccount(id, (created) => sessions.open(created, device, request));
  }
}
