import type { PeerClient } from '../client/peer-client.ts';
import { sign } from '../crypto/signature.ts';
import { randomSecret } from '../crypto/suite.ts';
import { fromBase32, randomBytes, toBase32 } from '../encoding/bytes.ts';
import { createLock, createPasswordLock } from './account-keys.ts';
import type { DeviceSession } from './device-session.ts';
import {
  type AccountChange,
  AUTHENTICATOR_SECRET_BYTES,
  changeCall,
  prepareDeletionCall,
  prepareEmailCall,
} from './messages.ts';
import { formatRecoveryKey, recoveryKeys } from './recovery-key.ts';
import type { SecondFactor } from './schemas.ts';
import { fetchPasswordKeys, secondFactor } from './sign-in.ts';
import { normaliseCode, normaliseEmail } from './typed-text.ts';

export interface EmailChange extends SecondFactor {
  email: string;
  password: string;
}

export interface AuthenticatorSetup {
  /** For typing into the app. */
  secret: string;
  /** For a QR code. */
  uri: string;
}

/** Changes to how an account is entered. The account's key signs each. */
export class Security {
  constructor(
    private readonly client: PeerClient,
    private readonly session: DeviceSession,
  ) {}

  async setPassword(password: string, factor: SecondFactor): Promise<void> {
    const { masterKey } = await this.session.unlocked();
    const { email } = this.session.require().details;
    const { lock } = await createPasswordLock(email, password, masterKey);
    await this.change({ type: 'password', email, lock }, factor);
  }

  async prepareEmailChange({ email, password, mailCode }: EmailChange): Promise<{ codeHint?: string }> {
    const params = { email: normaliseEmail(email), authKey: await this.authKey(password), mailCode };
    return this.client.connection.call(prepareEmailCall, params);
  }

  async changeEmail(options: EmailChange & { newAddressCode: string }): Promise<void> {
    const email = normaliseEmail(options.email);
    const newAddressCode = normaliseCode(options.newAddressCode);
    const authKey = await this.authKey(options.password);
    const { masterKey } = await this.session.unlocked();
    const { lock } = await createPasswordLock(email, options.password, masterKey);
    await this.change({ type: 'email', email, lock, authKey, newAddressCode }, options);
  }

  async createRecoveryKey(): Promise<string> {
    const { masterKey } = await this.session.unlocked();
    const secret = randomSecret();
    await this.change({ type: 'recovery-key', lock: createLock(recoveryKeys(secret), masterKey) });
    return formatRecoveryKey(secret);
  }

  proposeAuthenticator(): AuthenticatorSetup {
    const secret = toBase32(randomBytes(AUTHENTICATOR_SECRET_BYTES)).toUpperCase();
    const { hostname } = new URL(this.client.platform.transport.relayUrl);
    const account = encodeURIComponent(`${this.session.require().username}@${hostname}`);
    return { secret, uri: `otpauth://totp/Nano:${account}?secret=${secret}&issuer=Nano` };
  }

  addAuthenticator(secret: string, appCode: string, factor: SecondFactor): Promise<void> {
    const app = { secret: fromBase32(secret), appCode: normaliseCode(appCode) };
    return this.change({ type: 'add-authenticator', ...app }, factor);
  }

  async deleteAccount(factor: SecondFactor): Promise<void> {
    await this.client.connection.call(prepareDeletionCall, secondFactor(factor));
    await this.client.rooms.leaveAll();
    await this.change({ type: 'deletion' }, factor);
    await this.session.end();
  }

  async change(change: AccountChange, factor: SecondFactor = {}): Promise<void> {
    const { id, signing } = await this.client.identity();
    const { challenge } = await this.client.connection.ready();
    const signature = sign(signing, 'account/change', { id, challenge, change });
    const params = { ...secondFactor(factor), change, signature };
    await this.session.setDetails(await this.client.connection.call(changeCall, params));
  }

  private async authKey(password: string): Promise<Uint8Array> {
    await this.client.connection.ready(); // Another device may have changed the address.
    const { email } = this.session.require().details;
    return (await fetchPasswordKeys(this.client.platform.transport, email, password)).authKey;
  }
}
