import type * as z from 'zod';
import type { PeerClient } from '../client/peer-client.ts';
import { httpCall } from '../connection/http-call.ts';
import type { Id } from '../encoding/schemas.ts';
import { DeviceSession, type SavedSession } from './device-session.ts';
import { registrationSaltCall, relayInfoCall } from './entry-messages.ts';
import { devicesCall, devicesNotice, endDevicesCall, setAvatarCall } from './messages.ts';
import { PrivateData, type Section } from './private-data.ts';
import { type Profile, Profiles } from './profiles.ts';
import {
  type ClaimOptions,
  type ConfirmOptions,
  type RegisterOptions,
  Registration,
} from './registration.ts';
import type { AccountDetails, Device, RelayInfo, SecondFactor } from './schemas.ts';
import { type AuthenticatorSetup, type EmailChange, Security } from './security.ts';
import { recover, type RecoverOptions, signIn, type SignInOptions } from './sign-in.ts';

export type AccountEvents = {
  /** What `current` answers has changed. */
  'accounts.changed': undefined;
  'accounts.devices': undefined;
  'accounts.profiles': undefined;
  'accounts.private-data': { section: string };
};

export interface Account extends AccountDetails {
  id: Id;
  username: string;
  remember: boolean;
}

/**
 * The signed-in person's account. A method that takes a `SecondFactor` fails with `needs-code` when it is
 * called without a code, and the error says where to find one. Callers check a new password's strength.
 */
export class AccountsClient {
  readonly session: DeviceSession;
  readonly registration: Registration;
  private readonly security: Security;
  private readonly privateData: PrivateData;
  private readonly directory: Profiles;

  constructor(private readonly client: PeerClient) {
    this.session = new DeviceSession(client, (sections) => this.privateData.resumed(sections));
    this.registration = new Registration(client.platform.transport, this.session);
    this.security = new Security(client, this.session);
    this.privateData = new PrivateData(client, this.session);
    this.directory = new Profiles(client, this.session);
    client.connection.handlers.on(devicesNotice, () => client.events.emit('accounts.devices'));
  }

  /** Takes up the session that this device holds, if any, without waiting for the relay. */
  resume(): Promise<boolean> {
    return this.session.resume();
  }

  async current(): Promise<Account | undefined> {
    return this.session.saved && accountOf(this.session.saved);
  }

  relayInfo(): Promise<RelayInfo> {
    return httpCall(this.client.platform.transport, relayInfoCall, {});
  }

  /** Makes a new relay's first account, without a mail, and signs in. */
  async claim(options: ClaimOptions): Promise<Account> {
    await this.registration.claim(options);
    return accountOf(this.session.require());
  }

  async register(options: RegisterOptions): Promise<void> {
    await this.registration.register(options);
  }

  /** Fails if the token of a mailed link is no longer good. */
  async checkRegistration(token: string): Promise<void> {
    await httpCall(this.client.platform.transport, registrationSaltCall, { token });
  }

  /** Makes the account that a mailed link stands for, and signs in. */
  async confirm(options: ConfirmOptions): Promise<Account & { nextPage?: string }> {
    const nextPage = await this.registration.confirm(options);
    return { ...accountOf(this.session.require()), nextPage };
  }

  async signIn(options: SignInOptions): Promise<Account> {
    await signIn(this.client.platform.transport, this.session, options);
    return accountOf(this.session.require());
  }

  /** Sets a new password with the recovery key, ends all other sessions, and signs in. */
  async recover(options: RecoverOptions): Promise<Account> {
    await recover(this.client.platform.transport, this.session, options);
    return accountOf(this.session.require());
  }

  /** Wipes this device, offline too. Resolves to whether the relay heard of it. */
  signOut(): Promise<boolean> {
    return this.session.signOut();
  }

  async devices(): Promise<Device[]> {
    return (await this.client.connection.call(devicesCall, {})).devices;
  }

  async endDevices(ids: Id[]): Promise<void> {
    await this.client.connection.call(endDevicesCall, { ids });
  }

  profiles(ids: Id[]): Promise<Profile[]> {
    return this.directory.get(ids);
  }

  /** Takes a PNG, JPEG or WebP picture, or nothing to remove it. */
  async setAvatar(avatar?: Uint8Array): Promise<void> {
    await this.session.setDetails(await this.client.connection.call(setAvatarCall, { avatar }));
    this.client.events.emit('accounts.profiles');
  }

  /** Needs no old password. All other sessions end. */
  setPassword(password: string, factor: SecondFactor = {}): Promise<void> {
    return this.security.setPassword(password, factor);
  }

  /** Mails a code to the new address. `codeHint` says where the account's own code is, unless that is waived. */
  prepareEmailChange(change: EmailChange): Promise<{ codeHint?: string }> {
    return this.security.prepareEmailChange(change);
  }

  changeEmail(change: EmailChange & { newAddressCode: string }): Promise<void> {
    return this.security.changeEmail(change);
  }

  /** Replaces any earlier one. It is kept nowhere, so this is the only time that it can be shown. */
  createRecoveryKey(): Promise<string> {
    return this.security.createRecoveryKey();
  }

  setCodeAtSignIn(enabled: boolean, factor: SecondFactor = {}): Promise<void> {
    return this.security.change({ type: 'code-at-sign-in', enabled }, factor);
  }

  async proposeAuthenticator(): Promise<AuthenticatorSetup> {
    return this.security.proposeAuthenticator();
  }

  /** `appCode` comes from the new app, and shows that it was set up right. */
  async addAuthenticator(secret: string, appCode: string, factor: SecondFactor = {}): Promise<void> {
    await this.security.addAuthenticator(secret, appCode, factor);
  }

  removeAuthenticator(factor: SecondFactor = {}): Promise<void> {
    return this.security.change({ type: 'remove-authenticator' }, factor);
  }

  deleteAccount(factor: SecondFactor = {}): Promise<void> {
    return this.security.deleteAccount(factor);
  }

  /** `name` is in lower case, as in `trust.pins`. */
  section<T>(name: string, schema: z.ZodType<T>, initial: T): Section<T> {
    return this.privateData.section(name, schema, initial);
  }
}

function accountOf({ id, username, remember, details }: SavedSession): Account {
  return { ...details, id, username, remember };
}
