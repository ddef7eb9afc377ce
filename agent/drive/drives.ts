import mitt, { type Emitter } from 'mitt';
import type { Service } from '../../common/async/service.ts';
import type { Id } from '../../common/encoding/schemas.ts';
import { hasCode, NanoError } from '../../common/errors.ts';
import type { Right } from '../../common/rooms/grant.ts';
import type { Agent } from '../agent.ts';
import type { RoomRequest } from '../gateway/gateway.ts';
import { sensitivePathRefusal } from '../policy/sensitive-paths.ts';
import { Thumbnails } from '../thumbnails/thumbnails.ts';
import { knownFolders } from './disk/mount.ts';
import { Drive } from './drive.ts';
import type { Access } from './scope.ts';
import { serveDriveOperations } from './serving/operations.ts';
import { Subscriptions } from './serving/subscriptions.ts';
import type { DriveView } from './view.ts';

const TIDY_INTERVAL_MS = 3600_000;
const FIRST_TIDY_MS = 60_000;

type DrivesEvents = {
  /** Something at or below each path may have changed. Paths start at the top of the drive. */
  changed: { drive: Drive; paths: string[] };
  /** A drive was added or deleted, or serves other rooms. */
  drives: undefined;
};

/** The folders that `remote.yml` shares. */
export class Drives implements Service {
  readonly events: Emitter<DrivesEvents> = mitt();
  private readonly subscriptions = new Subscriptions();
  private readonly thumbnails: Thumbnails;
  private drives: Drive[] = [];
  private tidyTimer?: NodeJS.Timeout;

  constructor(private readonly agent: Agent) {
    this.thumbnails = new Thumbnails(agent.children);
    serveDriveOperations(agent, this.subscriptions);
  }

  async start(): Promise<void> {
    this.agent.content.serveDerived('thumbnail', ({ file, size }, { signal }) =>
      this.thumbnails.of(file, size, signal),
    );
    this.followSettings();
    this.agent.config.events.on('changed', this.followSettings);
    // A drive that left `remote.yml` while the agent was down starts afresh if it comes back.
    const known = knownFolders(this.agent.store);
    for (const [id] of await known.entries()) {
      if (!this.drives.some((drive) => drive.id === id)) await known.delete(id);
    }
    this.tidyAfter(FIRST_TIDY_MS);
  }

  async stop(): Promise<void> {
    this.agent.config.events.off('changed', this.followSettings);
    clearTimeout(this.tidyTimer);
    await this.thumbnails.stop();
    await Promise.all(this.drives.splice(0).map((drive) => drive.stop()));
  }

  all(): readonly Drive[] {
    return this.drives;
  }

  of(room: Id): Drive | undefined {
    return this.drives.find(({ rooms }) => rooms.includes(room));
  }

  view(room: Id, grant: Access): DriveView {
    const drive = this.of(room);
    if (!drive) throw new NanoError('no-drive', 'This room has no shared folder.');
    return drive.viewFor(grant);
  }

  /** Its changes land only while the principal still has this right, and the room still shows this drive. */
  viewOf(request: RoomRequest, needs: Right): DriveView {
    const { room, grant } = request;
    const drive = this.of(room);
    const confirm = async (): Promise<void> => {
      await this.agent.gateway.reauthorize(request, needs);
      if (this.of(room) !== drive) throw new NanoError('no-drive', 'This room no longer shows that folder.');
    };
    return this.view(room, { ...grant, confirm });
  }

  private readonly followSettings = (): void => {
    const before = this.drives;
    const moved: string[] = [];
    this.drives = this.agent.config.remote.drives.map(({ path, rooms }) => {
      const drive = before.find((known) => known.path === path) ?? this.open(path);
      moved.push(...rooms.filter((room) => !drive.rooms.includes(room)));
      drive.rooms = rooms;
      return drive;
    });
    for (const drive of before) if (!this.drives.includes(drive)) this.retire(drive).catch(this.agent.report);
    this.subscriptions.announce(moved, ['']);
    this.events.emit('drives');
  };

  private open(path: string): Drive {
    const { config, store, log, options, report } = this.agent;
    const drive = new Drive(path, {
      store,
      normalization: config.local.path_unicode_normalization,
      restrictFiles: () => config.remote.remote_files_restriction,
      refusal: (realPath) => sensitivePathRefusal(config, realPath),
      warn: (message) => log.warn(message),
      changed: (paths) => {
        this.agent.timekeeper.look(); // Something may have gone to the trash.
        this.subscriptions.announce(drive.rooms, paths);
        this.events.emit('changed', { drive, paths });
      },
    });
    if (!options.brief) drive.start().catch(report);
    return drive;
  }

  private async retire(drive: Drive): Promise<void> {
    await Promise.all([knownFolders(this.agent.store).delete(drive.id), drive.stop()]);
  }

  private tidyAfter(pause: number): void {
    this.tidyTimer = setTimeout(() => {
      this.tidyAfter(TIDY_INTERVAL_MS);
      void this.tidy();
    }, pause).unref();
  }

  async tidy(): Promise<void> {
    for (const drive of this.drives) {
      await drive.tidy(this.agent.timekeeper.cutoff).catch((error: unknown) => {
        if (!hasCode(error, 'drive-unreachable', 'read-only')) this.agent.report(error);
      });
    }
  }
}
