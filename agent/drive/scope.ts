import type * as z from 'zod';
import { NanoError } from '../../common/errors.ts';
import type { Grant, Right } from '../../common/rooms/grant.ts';
import { explain } from './disk/errors.ts';
import type { Normalization } from './disk/names.ts';
import { Visit } from './disk/visit.ts';
import type { Drive } from './drive.ts';
import { type Author, Change } from './writes/change.ts';

export interface Access extends Pick<Grant, 'root' | 'rights'> {
  /** Asked when a change's turn has come, which can be long after its request. It throws if the access has ended. */
  confirm?(): Promise<void>;
}

/** The part of a drive that one principal may reach. Every way to the disk starts here. */
export class Scope {
  constructor(
    readonly drive: Drive,
    private readonly access: Access,
    private readonly normalization: Normalization = drive.settings.normalization,
  ) {}

  /** May add files, and learn nothing of what is there. */
  get isBlind(): boolean {
    return !this.access.rights.includes('write');
  }

  require(...anyOf: Right[]): this {
    if (anyOf.some((right) => this.access.rights.includes(right))) return this;
    throw new NanoError(
      'not-permitted',
      `You may not ${anyOf.includes('read') ? 'read' : 'change'} these files.`,
    );
  }

  /** The caller closes it. */
  async begin(): Promise<Visit> {
    const { top, realPath } = await this.drive.mount.open();
    const topPaths = [realPath, this.drive.path] as const;
    const visit = new Visit({ top, topPaths, base: '', normalization: this.normalization });
    try {
      await visit.narrowTo(this.access.root);
      return visit;
    } catch (cause) {
      visit.close();
      // The root's own path would tell a guest the names of the folders above it.
      throw new NanoError('not-found', 'What was shared here has been moved or deleted.', { cause });
    }
  }

  /** `path` is what the system's errors are told about. */
  async read<T>(path: string | undefined, work: (visit: Visit) => Promise<T>): Promise<T> {
    let visit: Visit | undefined;
    try {
      visit = await this.begin();
      return await work(visit);
    } catch (error) {
      throw explain(error, path);
    } finally {
      visit?.close();
    }
  }

  /**
   * Runs `work` in its turn, and resolves when what it changed is durable. If the author's operation was done
   * before and its result fits `recalled`, that is the answer instead.
   */
  change<T>(
    path: string,
    author: Author,
    recalled: z.ZodType<T> | undefined,
    work: (change: Change) => Promise<T>,
  ): Promise<T> {
    const { drive } = this;
    return this.read(path, async (visit) => {
      const change = new Change(visit, drive.journal, author);
      const result = await drive.inTurn(async () => {
        await this.access.confirm?.();
        await drive.journal.settle(visit);
        try {
          const earlier = recalled && (await drive.journal.recall(author.operation, recalled));
          return earlier ?? (await work(change));
        } finally {
          for (const changed of change.paths) drive.noteChange(changed);
        }
      });
      // Out of turn, so that many small changes share the disk's flushes.
      await change.sync(drive.syncs);
      return result;
    });
  }

  /** Clears up after a crash. */
  async settle(): Promise<void> {
    const { journal, inTurn } = this.drive;
    if (!journal.isSettled) await this.read(undefined, (visit) => inTurn(() => journal.settle(visit)));
  }

  async recall<T>(operation: string, schema: z.ZodType<T>): Promise<T | undefined> {
    await this.settle();
    return this.drive.journal.recall(operation, schema);
  }
}
