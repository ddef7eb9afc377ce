import { unzipSync } from 'fflate';
import { LimitReached } from './text-sink.ts';

/** For all that one document unpacks, archives inside it included. */
export const MAX_UNPACKED_BYTES = 512 * 2 ** 20;

const NATURAL_ORDER = new Intl.Collator('en', { numeric: true });

/** A ZIP file, whose members are unpacked only when they are asked for. */
export class Archive {
  /** `slide2` comes before `slide10`. */
  readonly names: string[] = [];

  constructor(
    private readonly bytes: Uint8Array,
    private readonly budget: { bytesLeft: number },
  ) {
    unzipSync(bytes, { filter: ({ name }) => this.names.push(name) < 0 });
    this.names.sort(NATURAL_ORDER.compare);
  }

  matching(pattern: RegExp): string[] {
    return this.names.filter((name) => pattern.test(name));
  }

  /** Empty for a member that is not there. */
  member(wanted: string): Uint8Array {
    const filter = ({ name, originalSize }: { name: string; originalSize: number }): boolean => {
      if (name !== wanted) return false;
      if ((this.budget.bytesLeft -= originalSize) < 0) throw new LimitReached();
      return true;
    };
    return Object.values(unzipSync(this.bytes, { filter }))[0] ?? new Uint8Array();
  }
}
