import type { Service } from '../../common/async/service.ts';
import { seal, unseal } from '../../common/crypto/envelope.ts';
import { deriveKey, randomSecret } from '../../common/crypto/suite.ts';
import { fromBase64Url, toBase64Url } from '../../common/encoding/bytes.ts';
import { messageOf } from '../../common/errors.ts';
import type { Agent } from '../agent.ts';
import { machineId } from './machine-id.ts';

/**
 * The root of all content keys. Two agents that shared it could seal different bytes under one key and nonce,
 * so `remote.yml` holds it sealed to this agent on this machine, and a copy opens nowhere else.
 */
export class Secrets implements Service {
  /** Until one is saved, as under a read-only `remote.yml`, this run has one of its own. */
  content: Uint8Array = randomSecret();
  private binding?: Uint8Array;

  constructor(private readonly agent: Agent) {
    // First of all listeners, so that the others see the new secret.
    agent.config.events.on('changed', ({ before, after }) => {
      if (before.secrets === after.secrets) return;
      // Foreign ones are replaced at a start only: two agents on one file would overwrite each other for ever.
      if (after.secrets) this.useSaved();
      else void this.replace();
    });
  }

  async start(): Promise<void> {
    const machine = await machineId();
    this.binding = deriveKey(this.agent.identity.signing.secretKey, 'agent/machine-binding', machine);
    if (!this.useSaved()) await this.replace();
  }

  async rotate(): Promise<void> {
    const { binding } = this;
    if (!binding) return;
    const sealed = seal(binding, 'agent/machine-binding', null, randomSecret());
    await this.agent.config.updateRemote((draft) => void (draft.secrets = toBase64Url(sealed)));
    this.agent.log.info('Made new secrets for content keys.');
  }

  private useSaved(): boolean {
    const { secrets } = this.agent.config.remote;
    const saved = this.open(secrets);
    if (saved) this.content = saved;
    else if (secrets)
      this.agent.log.warn('The secrets in remote.yml were not made by this agent on this machine.');
    return saved !== undefined;
  }

  private async replace(): Promise<void> {
    await this.rotate().catch((error) =>
      this.agent.log.warn(`No new secrets were saved: ${messageOf(error)}`),
    );
  }

  private open(sealed?: string): Uint8Array | undefined {
    if (!sealed || !this.binding) return undefined;
    try {
      return unseal(this.binding, 'agent/machine-binding', null, fromBase64Url(sealed));
    } catch {
      return undefined; // Copied from elsewhere, or mistyped.
    }
  }
}
