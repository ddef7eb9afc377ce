import { unsealWith } from '../../crypto/box.ts';
import { unseal } from '../../crypto/envelope.ts';
import type { Identity } from '../../crypto/identity.ts';
import { hash } from '../../crypto/suite.ts';
import { equalBytes } from '../../encoding/bytes.ts';
import type { Id } from '../../encoding/schemas.ts';
import { hasCode, NanoError } from '../../errors.ts';
import type { Ledger } from '../graph/ledger.ts';

export function commitmentTo(key: Uint8Array): Uint8Array {
  return hash('room/epoch-commitment', key);
}

export function notLetIn(): NanoError {
  return new NanoError('not-ready', 'Waiting for the room’s owner or its computer to let you in.');
}

/** The epochs' keys that one holder can open: sealed to them, or wrapped by a later epoch. */
export class Keyring {
  private readonly keys = new Map<Id, Uint8Array>();

  constructor(
    readonly holder: Identity,
    private readonly ledger: Ledger,
  ) {}

  require(epoch: Id): Uint8Array {
    const key = this.find(epoch);
    if (key) return key;
    if (this.boxesFor(epoch).length > 0) {
      throw new NanoError('forged', 'The key that you were given is not this room’s, so it was refused.');
    }
    throw notLetIn();
  }

  find(epoch: Id): Uint8Array | undefined {
    if (this.keys.has(epoch) || this.openBox(epoch)) return this.keys.get(epoch);
    const later = new Set([epoch]);
    for (const earlier of later) {
      for (const { node } of this.ledger.wrappers.all(earlier)) later.add(node.id);
    }
    // The newest first: its box usually opens all the others.
    for (const id of [...later].reverse()) {
      if (this.keys.has(id) || this.openBox(id)) this.unwrapFrom(id);
      if (this.keys.has(epoch)) break;
    }
    return this.keys.get(epoch);
  }

  private boxesFor(epoch: Id): Uint8Array[] {
    const start = this.ledger.epochs.get(epoch);
    return (start ? [start, ...this.ledger.keys.all(epoch)] : []).flatMap(({ change }) =>
      change.boxes.filter(([holder]) => holder === this.holder.id).map(([, box]) => box),
    );
  }

  private openBox(epoch: Id): boolean {
    return this.boxesFor(epoch).some((box) =>
      this.learn(epoch, (commitment) => unsealWith(this.holder.box, 'room/epoch-key', commitment, box)),
    );
  }

  private unwrapFrom(epoch: Id): void {
    const key = this.keys.get(epoch);
    if (!key) return;
    for (const [earlier, wrapped] of this.ledger.epochs.get(epoch)?.change.wraps ?? []) {
      if (!this.keys.has(earlier))
        this.learn(earlier, () => unseal(key, 'room/earlier-epochs', earlier, wrapped));
    }
  }

  /** Anyone can seal something to a holder. Only the key that the epoch's block commits to is taken. */
  private learn(epoch: Id, open: (commitment: Uint8Array) => Uint8Array): boolean {
    const commitment = this.ledger.epochs.get(epoch)?.change.commitment;
    if (!commitment) return false;
    try {
      const key = open(commitment);
      if (equalBytes(commitmentTo(key), commitment)) this.keys.set(epoch, key);
    } catch (error) {
      if (!hasCode(error, 'forged', 'version-mismatch')) throw error;
    }
    return this.keys.has(epoch);
  }
}
