import { agentSignInCall, offerPairingCall } from '../../common/agents/messages.ts';
import { type PairingAnswer, PairingSecret } from '../../common/agents/pairing.ts';
import { type Deferred, deferred } from '../../common/async/deferred.ts';
import { isTransient, retry } from '../../common/async/retry.ts';
import type { Service } from '../../common/async/service.ts';
import { httpCall } from '../../common/connection/http-call.ts';
import type { ConnectionState } from '../../common/connection/relay-connection.ts';
import { sign } from '../../common/crypto/signature.ts';
import { randomId } from '../../common/crypto/suite.ts';
import { hasCode, messageOf, NanoError } from '../../common/errors.ts';
import type { Agent } from '../agent.ts';
import { hashPasscode } from '../policy/passcode-hash.ts';
import { checkOwnCertificate, type Paired, type SavedIdentity, writeIdentity } from './identity-file.ts';
import { alreadyPaired } from './refusals.ts';
import type { RelayRoute } from './relay-route.ts';

/** A relay that refused for good may since have been updated, or restored from a backup. */
const SECOND_CHANCE_MS = 10 * 60_000;

/** Finds the agent an owner, and from then on keeps it signed in at the relay. */
export class Pairing implements Service {
  private waiting?: AbortController;
  private secondChance?: NodeJS.Timeout;
  private outcome?: Deferred<void>;

  constructor(
    private readonly agent: Agent,
    private readonly route: RelayRoute,
    private saved: SavedIdentity,
  ) {
    agent.connection.events.on('state', (state) => {
      this.logState(state);
      // After a conflict, two copies of one agent would push each other out in turn.
      if (state.status !== 'stopped' || state.error?.code === 'conflict') return;
      clearTimeout(this.secondChance);
      this.secondChance = setTimeout(() => void this.start(), SECOND_CHANCE_MS);
    });
  }

  get paired(): Paired | undefined {
    return this.saved.paired;
  }

  async start(): Promise<void> {
    if (!this.paired) return;
    this.connect({ ...this.paired, relayUrl: this.agent.options.relayUrl ?? this.paired.relayUrl });
  }

  async stop(): Promise<void> {
    this.waiting?.abort();
    await this.outcome?.promise.catch(() => undefined);
    this.agent.connection.stop(new NanoError('cancelled', 'The agent is stopping.'));
    clearTimeout(this.secondChance);
    this.route.close();
  }

  /** Resolves, once the relay holds the offer, to the secret for a pairing link. It ends any earlier link. */
  async begin(relayUrl: string): Promise<string> {
    if (this.paired) throw alreadyPaired(this.paired.username);
    this.waiting?.abort();
    const { signal } = (this.waiting = new AbortController());
    this.route.pointAt(relayUrl);
    const token = randomId();
    const secret = new PairingSecret(token);
    const offer = { pairing: secret.id, offer: this.sealOffer(secret) };
    await httpCall(this.route, offerPairingCall, { ...offer, wait: false }, signal);

    const ask = (): Promise<{ answer?: Uint8Array }> =>
      httpCall(this.route, offerPairingCall, { ...offer, wait: true }, signal);
    const outcome = (this.outcome = deferred());
    this.awaitAnswer(ask, signal)
      .then((answer) => this.accept(secret.openAnswer(answer)))
      .then(outcome.resolve, (error) => {
        if (!signal.aborted) this.agent.log.error(`Pairing failed: ${messageOf(error)}`);
        outcome.reject(error);
      });
    return token;
  }

  /** Resolves when the owner has accepted the link from `begin`. */
  async completed(): Promise<void> {
    if (!this.outcome && !this.paired) throw new NanoError('not-ready', 'No pairing has begun.');
    await this.outcome?.promise;
  }

  private sealOffer(secret: PairingSecret): Uint8Array {
    const { identity, config } = this.agent;
    const policy = config.local.remote_admin_policy;
    return secret.sealOffer({
      bundle: identity.bundle,
      name: config.remote.name,
      platform: process.platform,
      policy,
      wantsPasscode: policy === 'restrict' && !config.remote.admin_password,
    });
  }

  private async awaitAnswer(
    ask: () => Promise<{ answer?: Uint8Array }>,
    signal: AbortSignal,
  ): Promise<Uint8Array> {
    const shouldRetry = (error: unknown): boolean => isTransient(error) || hasCode(error, 'rate-limited');
    for (;;) {
      const { answer } = await retry(ask, { signal, shouldRetry });
      if (answer) return answer;
    }
  }

  private async accept({ owner, username, certificate, name, passcode }: PairingAnswer): Promise<void> {
    const { config, log } = this.agent;
    const paired = { relayUrl: this.route.relayUrl, owner, username, certificate };
    checkOwnCertificate(this.saved.keys, paired);
    const hash = passcode && (await hashPasscode(passcode));
    await this.save(paired);
    await config
      .updateRemote((draft) => {
        if (name) draft.name = name;
        if (hash) draft.admin_password ??= hash;
      })
      .catch((error) => log.warn(`The name and passcode from pairing were not saved: ${messageOf(error)}`));
    log.info({ owner: certificate.owner }, `Paired with ${username}.`);
    this.connect(paired);
  }

  private async save(paired: Paired): Promise<void> {
    const saved = { ...this.saved, paired };
    await writeIdentity(this.agent.config.dataDir, saved);
    this.saved = saved;
  }

  private connect(paired: Paired): void {
    const { relayUrl, certificate } = paired;
    const { connection, identity } = this.agent;
    this.route.pointAt(relayUrl);
    connection.start(async (rpc, { challenge }) => {
      const signature = sign(identity.signing, 'agent/relay-sign-in', {
        challenge,
        owner: certificate.owner,
      });
      await rpc.call(agentSignInCall, { certificate, signature });
      // A new address is kept only once the relay there has shown that it knows the owner.
      if (relayUrl !== this.paired?.relayUrl) await this.save(paired);
    });
  }

  private logState({ status, error }: ConnectionState): void {
    const { log } = this.agent;
    if (status === 'online') log.info(`Connected to ${this.route.relayUrl}`);
    else if (status === 'offline') log.warn(`Not connected, and trying again: ${error?.message}`);
    else if (error && error.code !== 'cancelled') log.error(`Disconnected: ${error.message}`);
  }
}
