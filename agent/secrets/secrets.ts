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
      if (before.secrets !== after.secrets) this.load().catch(agent.report);
    });
  }

  async start(): Promise<void> {
    const machine = await machineId();
    this.binding = deriveKey(this.agent.identity.signing.secretKey, 'agent/machine-binding', machine);
    await this.load();
  }

  async rotate(): Promise<void> {
    const { binding } = this;
    if (!binding) return;
    const sealed = seal(binding, 'agent/machine-binding', null, randomSecret());
    await this.agent.config.updateRemote((draft) => void (draft.secrets = toBase64Url(sealed)));
    this.agent.log.info('Made new secrets for content keys.');
  }

  private async load(): Promise<void> {
    const { log, config } = this.agent;
    const saved = this.open(config.remote.secrets);
    if (saved) return void (this.content = saved);
    if (config.remote.secrets)
      log.warn('The secrets in remote.yml were not made by this agent on this machine.');
    await this.rotate().catch((error) => {
      log.warn(`Using secrets for this run only: ${messageOf(error)}`);
    });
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
