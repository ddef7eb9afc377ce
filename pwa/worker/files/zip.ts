import { makeZip } from 'client-zip';
import type { DrivesClient } from '../../../common/drive/drives-client.ts';
import type { Entry, Walked } from '../../../common/drive/entry.ts';
import { displayName, joinPath, nameOf, splitExtension } from '../../../common/drive/path.ts';
import { hasCode, messageOf } from '../../../common/errors.ts';
import type { LeftOut } from '../../bridge/messages.ts';
import type { Download } from './download.ts';
import type { OpenFile } from './file-source.ts';
import { piecesOf, streamOf } from './streams.ts';

const NOTE_NAME = 'Left out of this ZIP.txt';
/** Small files come whole with their head, so opening ahead hides the round trips. */
const OPENED_AHEAD = 16;
/** The dates that a ZIP can hold. */
const EARLIEST = new Date(1980, 0, 1).getTime();
const LATEST = new Date(2107, 11, 31).getTime();

type ZipInput = { name: string; lastModified: Date; input?: ReadableStream<Uint8Array> | string };

interface Member {
  /** On the drive. */
  path: string;
  /** In the archive. */
  name: string;
  entry: Entry;
}

/** A selection as a ZIP that is made while it is saved. It needs no memory for content, at any size. */
export class Zip {
  readonly leftOut: LeftOut[] = [];
  private readonly members: Member[] = [];
  private readonly names = new Set<string>();

  constructor(
    private readonly room: string,
    private readonly download: Download,
  ) {}

  /** Of the files, without the archive's own records. */
  get size(): number {
    return this.members.reduce((sum, { entry }) => sum + entry.size, 0);
  }

  async plan(drives: DrivesClient, paths: string[]): Promise<void> {
    const { room, download } = this;
    for (const top of paths) {
      const entry = await drives.stat(room, top, download.signal);
      const below = entry.type === 'folder' ? await drives.walk(room, top, {}, download.signal) : [];
      const problem = entry.type === 'broken' ? 'It cannot be opened.' : undefined;
      for (const step of [{ path: '', entry, problem }, ...below]) this.include(top, step);
    }
  }

  pieces(): AsyncIterable<Uint8Array> {
    return piecesOf(makeZip(this.inputs()));
  }

  private include(top: string, { path, entry, problem }: Walked): void {
    const name =
      confined(displayName(joinPath(nameOf(top), path))) || (entry.type === 'file' ? entry.name : '');
    if (problem) this.leftOut.push({ path: name, reason: problem });
    else if (name) this.members.push({ path: joinPath(top, path), name, entry });
  }

  private async *inputs(): AsyncIterable<ZipInput> {
    const opening = this.members.slice(0, OPENED_AHEAD).map((member) => this.open(member));
    for (const [index, { name, entry }] of this.members.entries()) {
      const next = this.members[index + OPENED_AHEAD];
      if (next) opening.push(this.open(next));
      const opened = await opening.shift();
      const lastModified = new Date(Math.min(LATEST, Math.max(EARLIEST, entry.modified)));
      if (!opened) {
        yield { name: `${name}/`, lastModified };
      } else if ('error' in opened) {
        if (hasCode(opened.error, 'cancelled', 'not-signed-in', 'drive-unreachable')) throw opened.error;
        this.leftOut.push({ path: name, reason: messageOf(opened.error) });
      } else {
        yield { name: this.unique(name), lastModified, input: streamOf(this.download.read(opened, false)) };
      }
    }
    if (this.leftOut.length === 0) return;
    const input = this.leftOut.map(({ path, reason }) => `${path}: ${reason}\r\n`).join('');
    yield { name: this.unique(NOTE_NAME), lastModified: new Date(), input };
  }

  private async open({ path, entry }: Member): Promise<OpenFile | { error: unknown } | undefined> {
    if (entry.type === 'folder') return undefined;
    const query = { room: this.room, path, version: entry.version };
    return this.download.persist(() => this.download.open(query)).catch((error: unknown) => ({ error }));
  }

  /** Two names that are not UTF-8 can be shown alike, and a file can be called like the note. */
  private unique(name: string): string {
    const [stem, extension] = splitExtension(name);
    let candidate = name;
    for (let count = 2; this.names.has(candidate); count++) candidate = `${stem} (${count})${extension}`;
    this.names.add(candidate);
    return candidate;
  }
}

/** Windows takes a backslash for a separator, so a name with one could lead out of the unpacked folder. */
function confined(name: string): string {
  return /^\\|(^|[\\/])\.\.([\\/]|$)/.test(name) ? name.replaceAll('\\', '_') : name;
}
