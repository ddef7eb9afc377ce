import { homedir } from 'node:os';
import type { Id } from '../../common/encoding/schemas.ts';
import { NanoError } from '../../common/errors.ts';
import type { Agent } from '../agent.ts';
import { resolveUserPath } from '../config/paths.ts';
import type { DriveSettings, RemoteSettings } from '../config/remote-settings.ts';
import { checkNotSensitive } from '../policy/sensitive-paths.ts';
import { existingFolder } from './folder-picker.ts';

/** Changes the drives in `remote.yml`. It never touches the folders themselves. */
export class DriveAdmin {
  constructor(private readonly agent: Agent) {}

  async create(written: string): Promise<string> {
    const { config, log } = this.agent;
    const known = await this.find(written);
    const path = known ?? (await existingFolder(written));
    checkNotSensitive(config, path);
    if (known) return known;
    await config.updateRemote(({ drives }) => {
      if (!drives.some((drive) => drive.path === path)) drives.push({ path, rooms: [] });
    });
    log.info({ path }, 'Created a drive.');
    return path;
  }

  /** Resolves to the rooms that it had. */
  async delete(written: string): Promise<Id[]> {
    const path = (await this.find(written)) ?? written;
    let rooms: Id[] = [];
    await this.agent.config.updateRemote((draft) => {
      const drive = driveAt(draft, path);
      ({ rooms } = drive);
      for (const room of rooms) removeRoom(draft, room);
      draft.drives = draft.drives.filter((other) => other !== drive);
    });
    this.agent.log.info({ path }, 'Deleted a drive. Its folder stays.');
    return rooms;
  }

  async attach(written: string, room: Id, heads: Id[]): Promise<void> {
    const { config, log, rooms } = this.agent;
    const path = (await this.find(written)) ?? written;
    await config.updateRemote((draft) => {
      const drive = driveAt(draft, path);
      if (!drive.rooms.includes(room)) {
        removeRoom(draft, room);
        drive.rooms.push(room);
      }
      draft.room_blocks[room] = heads;
    });
    await rooms.ensureHeads(room, heads);
    log.info({ path, room }, 'Attached a drive to a room.');
  }

  async detach(room: Id): Promise<void> {
    await this.agent.config.updateRemote((draft) => removeRoom(draft, room));
    this.agent.log.info({ room }, 'Detached a room.');
  }

  /** The drive's path as `remote.yml` has it. Its folder may be gone, or be written there through a symlink. */
  private async find(written: string): Promise<string | undefined> {
    const paths = this.agent.config.remote.drives.map((drive) => drive.path);
    const wanted = resolveUserPath(written, homedir());
    if (paths.includes(wanted)) return wanted;
    const realOf = (path: string): Promise<string> => existingFolder(path).catch(() => path);
    const reals = await Promise.all(paths.map(realOf));
    return paths[reals.indexOf(await realOf(wanted))];
  }
}

function driveAt({ drives }: RemoteSettings, path: string): DriveSettings {
  const drive = drives.find((candidate) => candidate.path === path);
  if (drive) return drive;
  throw new NanoError('not-found', `${path} is not a drive of this computer.`);
}

function removeRoom(draft: RemoteSettings, room: Id): void {
  for (const drive of draft.drives) drive.rooms = drive.rooms.filter((other) => other !== room);
  delete draft.room_blocks[room];
}
