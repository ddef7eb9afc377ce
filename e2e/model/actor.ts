import { expect } from 'vitest';
import type { PeerClient } from '../../common/client/peer-client.ts';
import { randomId } from '../../common/crypto/suite.ts';
import { statIfThere } from '../../common/drive/across-rooms.ts';
import type { OnClash, Placed } from '../../common/drive/entry.ts';
import { contentOf, labelOf } from './contents.ts';
import { insist } from './insist.ts';
import type { Random } from './random.ts';
import { Speaker } from './speaker.ts';
import type { Steward } from './steward.ts';

/** Empty, within one message, and in several runs of chunks. */
const SIZES = [0, 100, 100, 5000, 5000, 70_000, 300_000, 1_500_000];
const MAX_FILES = 12;
const MAX_FOLDERS = 4;

export const SHARED_FILE = 'shared/notes';

/**
 * One person at one device. In a folder of their own they know what each change must come to; `files` and `trash`
 * are that model. All of them also save one shared file and talk in one chat. Each change is one that would show
 * if it ran twice.
 */
export class Actor {
  /** Labels by path. */
  readonly files = new Map<string, string>();
  /** Labels of all that this actor sent to the trash and left there. */
  readonly trash: string[] = [];
  readonly sharedSaves: string[] = [];
  readonly voice: Speaker;
  readonly counts = { writes: 0, reads: 0 };
  private readonly folders: string[];
  private readonly deleted = new Map<string, string>();
  private serial = 0;

  constructor(
    readonly name: string,
    readonly client: PeerClient,
    private readonly room: string,
    private readonly random: Random,
    readonly steward?: Steward,
  ) {
    this.voice = new Speaker(client, room, random);
    this.folders = [name];
  }

  async step() {
    const file = this.random.pick(this.files.keys());
    const adding = this.files.size < MAX_FILES ? [this.create, this.create, this.copy, this.restore] : [];
    const always = [this.replace, this.move, this.remove, this.read, this.reorganise, this.saveShared];
    const { voice, steward } = this;
    const chatting = [() => voice.post(), () => voice.post(), () => voice.amend()];
    const managing = steward ? Array.from({ length: 4 }, () => () => steward.step()) : [];
    const steps: ((file: string) => Promise<void>)[] = [...adding, ...always, ...chatting, ...managing];
    await (file ? this.random.pick(steps)!.call(this, file) : this.create());
  }

  private async create() {
    const label = this.newLabel();
    const path = this.newPath();
    this.arrived(await this.upload(path, label, { onClash: 'keep-both' }), path, label);
  }

  private async replace(path: string) {
    const label = this.newLabel();
    const version = await this.versionOf(path);
    expect(await this.upload(path, label, { expected: version })).toMatchObject({
      path,
      outcome: 'replaced',
    });
    this.trash.push(this.files.get(path)!);
    this.files.set(path, label);
  }

  private async copy(path: string) {
    const to = this.newPath();
    const placed = await this.change((once) =>
      this.client.drives.copy(this.room, path, to, { ...once, onClash: 'keep-both' }),
    );
    this.arrived(placed, to, this.files.get(path)!);
  }

  private async move(path: string) {
    const to = this.newPath();
    this.arrived(
      await this.change((once) => this.client.drives.move(this.room, path, to, once)),
      to,
      this.files.get(path)!,
    );
    this.files.delete(path);
  }

  private async remove(path: string) {
    const { id } = await this.change((once) => this.client.drives.remove(this.room, path, once));
    this.deleted.set(id, this.files.get(path)!);
    this.trash.push(this.files.get(path)!);
    this.files.delete(path);
  }

  private async restore() {
    const [id, label] = this.random.pick(this.deleted) ?? [];
    if (!id || !label) return;
    const to = this.newPath();
    this.arrived(
      await this.change((once) => this.client.drives.restore(this.room, id, { ...once, to })),
      to,
      label,
    );
    this.deleted.delete(id);
    this.trash.splice(this.trash.indexOf(label), 1);
  }

  /** Makes a folder, or renames one with all that is in it. */
  private async reorganise() {
    const { drives } = this.client;
    const to = `${this.name}/folder ${++this.serial}`;
    if (this.folders.length < MAX_FOLDERS) {
      await this.change((once) => drives.mkdir(this.room, to, once));
    } else {
      const [from] = this.folders.splice(1, 1) as [string];
      await this.change((once) => drives.move(this.room, from, to, once));
      for (const [path, label] of [...this.files].filter(([each]) => each.startsWith(`${from}/`))) {
        this.files.delete(path);
        this.files.set(path.replace(from, to), label);
      }
    }
    this.folders.push(to);
  }

  private async read(path: string) {
    const content = await insist(async () => (await this.client.content.open(this.room, path)).bytes());
    expect(labelOf(content, path)).toBe(this.files.get(path));
    this.counts.reads++;
  }

  private async saveShared() {
    const label = this.newLabel(this.random.pick([100, 100, 100, 270_000]));
    const version = await this.versionOf(SHARED_FILE);
    await this.upload(SHARED_FILE, label, { expected: version });
    this.sharedSaves.push(label);
  }

  private async versionOf(path: string) {
    return (await insist(() => statIfThere(this.client, { room: this.room, path })))!.version;
  }

  private upload(path: string, label: string, options: { onClash?: OnClash; expected?: string }) {
    const content = contentOf(label);
    return this.change(({ operationId: uploadId }) =>
      this.client.content.upload(this.room, path, content, { ...options, uploadId }),
    );
  }

  private arrived(placed: Placed, path: string, label: string) {
    expect(placed).toMatchObject({ path, outcome: 'created' });
    this.files.set(path, label);
  }

  private async change<T>(work: (once: { operationId: string }) => Promise<T>) {
    const once = { operationId: randomId() };
    const result = await insist(() => work(once));
    this.counts.writes++;
    return result;
  }

  private newPath() {
    return `${this.random.pick(this.folders)}/file ${++this.serial}`;
  }

  private newLabel(size = this.random.pick(SIZES)) {
    return `${this.name} ${++this.serial} ${size}`;
  }
}
