import { httpCall } from '../connection/http-call.ts';
import type { Transport } from '../connection/transport.ts';
import { unsealWith } from '../crypto/box.ts';
import { seal, unseal } from '../crypto/envelope.ts';
import { createIdentity } from '../crypto/identity.ts';
import { sign } from '../crypto/signature.ts';
import { randomSecret } from '../crypto/suite.ts';
import { fromUtf8, utf8 } from '../encoding/bytes.ts';
import {
  createPasswordLock,
  fromRelay,
  type LockKeys,
  passwordKeys,
  unwrapMasterKey,
  wrapSecretKeys,
} from './account-keys.ts';
import type { DeviceSession } from './device-session.ts';
import {
  claimCall,
  confirmCall,
  type Invitation,
  openRegistrationCall,
  registerCall,
  registrationSaltCall,
  submitKeysCall,
} from './entry-messages.ts';
import { normaliseEmail, normaliseUsername, plainText } from './typed-text.ts';

export interface RegisterOptions {
  email: string;
  password: string;
  invitation?: Invitation;
  /** The page to open once the account exists. It may hold a link's secret, so it travels sealed. */
  nextPage?: string;
}

interface NewAccount {
  email: string;
  username: string;
  remember?: boolean;
}

export type ConfirmOptions = NewAccount & { token: string; password: string };
export type ClaimOptions = NewAccount & { secret: string; password: string };

/** The two steps that make an account. */
export class Registration {
  constructor(
    private readonly transport: Transport,
    private readonly session: DeviceSession,
  ) {}

  /** Step 1: the relay mails a link. */
  async register({ password, invitation, nextPage, ...typed }: RegisterOptions): Promise<LockKeys> {
    const email = normaliseEmail(typed.email);
    const masterKey = randomSecret();
    const { lock, keys } = await createPasswordLock(email, password, masterKey);
    const sealedNextPage = nextPage ? seal(masterKey, 'account/next-page', null, utf8(nextPage)) : undefined;
    await httpCall(this.transport, registerCall, { email, lock, invitation, sealedNextPage });
    return keys;
  }

  /** Step 2, on any device. Resolves to the page that step 1 named. */
  async confirm(options: ConfirmOptions): Promise<string | undefined> {
    const token = plainText(options.token);
    const { salt } = await httpCall(this.transport, registrationSaltCall, { token });
    const keys = await passwordKeys(normaliseEmail(options.email), options.password, salt);
    return this.finish(token, keys, options);
  }

  async claim(options: ClaimOptions): Promise<void> {
    const email = normaliseEmail(options.email);
    const { lock, keys } = await createPasswordLock(email, options.password, randomSecret());
    const secret = plainText(options.secret);
    const { token } = await httpCall(this.transport, claimCall, { secret, email, lock });
    await this.finish(token, keys, options);
  }

  /** Step 2 for a device that has the password's keys already. */
  async finish(token: string, lockKeys: LockKeys, account: NewAccount): Promise<string | undefined> {
    const username = normaliseUsername(account.username);
    const registrant = { token, email: normaliseEmail(account.email), authKey: lockKeys.authKey };
    const { wrappedMasterKey, sealedNextPage } = await httpCall(
      this.transport,
      openRegistrationCall,
      registrant,
    );
    const keys = { masterKey: unwrapMasterKey(lockKeys, wrappedMasterKey), identity: createIdentity() };
    const nextPage =
      sealedNextPage && fromUtf8(unseal(keys.masterKey, 'account/next-page', null, sealedNextPage));
    const { id, bundle, box, signing } = keys.identity;
    const { sealedChallenge } = await httpCall(this.transport, submitKeysCall, {
      ...registrant,
      username,
      bundle,
      wrappedSecretKeys: wrapSecretKeys(keys, username),
    });
    const challenge = fromRelay('its challenge', () =>
      unsealWith(box, 'account/registration-challenge', { id }, sealedChallenge),
    );
    // Under its own label, so that the signature is good for nothing else, whatever bytes the relay chose.
    const signature = sign(signing, 'account/registration-proof', { id, username, challenge });
    const device = await this.session.describe(account.remember ?? true);
    const session = await httpCall(this.transport, confirmCall, { token, signature, device });
    await this.session.open(keys, username, device, session);
    return nextPage;
  }
}
