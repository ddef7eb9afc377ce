import { unwatchFile, watchFile } from 'node:fs';
import path from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import mitt, { type Emitter } from 'mitt';
import { KeyedQueue } from '../../common/async/keyed-queue.ts';
import { editSettings, parseSettings } from '../../common/settings/settings.ts';
import {
  type AgentPlace,
  type LocalSettings,
  localSettingsSchema,
  resolveFolders,
} from './local-settings.ts';
import { writeChanges } from './remote-edit.ts';
import { type RemoteSettings, remoteSettingsSchema } from './remote-settings.ts';
import { createSettingsFile, readSettingsFile, replaceSettingsFile } from './settings-file.ts';
import { LOCAL_TEMPLATE, REMOTE_TEMPLATE } from './templates.ts';

const WATCH_INTERVAL_MS = 1000;

type ConfigEvents = {
  /** `remote.yml` has changed, by an admin command or by hand. */
  changed: { before: RemoteSettings; after: RemoteSettings };
  /** An edit by hand is wrong. The settings from before it stay in force. */
  refused: unknown;
};

/** Reads `local.yml` without creating anything. */
export async function readLocalSettings(place: AgentPlace): Promise<LocalSettings> {
  const bytes = await readSettingsFile(place.localFile);
  return resolveFolders(parseSettings(bytes, localSettingsSchema, place.localFile), place);
}

/** The agent's two settings files. */
export class Config {
  readonly events: Emitter<ConfigEvents> = mitt();
  readonly dataDir: string;
  readonly remoteFile: string;
  /** Replaced as a whole on every change: read it when it is needed. */
  remote!: RemoteSettings;
  /** Why `remote.yml`, as it is on disk now, is not in force. */
  problem?: unknown;
  private readonly edits = new KeyedQueue();

  private constructor(
    readonly place: AgentPlace,
    readonly local: LocalSettings,
  ) {
    this.dataDir = local.data_dir;
    this.remoteFile = path.join(local.config_dir, 'remote.yml');
  }

  /** Creates the files at the first start. */
  static async load(place: AgentPlace): Promise<Config> {
    await createSettingsFile(place.localFile, LOCAL_TEMPLATE);
    const config = new Config(place, await readLocalSettings(place));
    await createSettingsFile(config.remoteFile, REMOTE_TEMPLATE);
    config.remote = config.parse(await readSettingsFile(config.remoteFile));
    return config;
  }

  /** `change` edits a copy of the settings. Fails with `read-only` when the file cannot be written. */
  updateRemote(change: (draft: RemoteSettings) => void): Promise<void> {
    return this.edits.run(this.remoteFile, async () => {
      const bytes = await readSettingsFile(this.remoteFile);
      const before = this.parse(bytes);
      const draft = structuredClone(before);
      change(draft);
      if (isDeepStrictEqual(before, draft)) return this.apply(before);
      const edited = editSettings(bytes, (document) => writeChanges(document, before, draft));
      const after = this.parse(edited);
      await replaceSettingsFile(this.remoteFile, edited);
      this.apply(after);
    });
  }

  watch(): void {
    watchFile(this.remoteFile, { interval: WATCH_INTERVAL_MS, persistent: false }, this.reload);
  }

  async close(): Promise<void> {
    unwatchFile(this.remoteFile, this.reload);
    await this.edits.run(this.remoteFile, async () => undefined);
  }

  private readonly reload = (): void => {
    const read = this.edits.run(this.remoteFile, async () => {
      const bytes = await readSettingsFile(this.remoteFile);
      // An editor may empty or remove the file for a moment while it saves.
      if (bytes.length > 0) this.apply(this.parse(bytes));
    });
    read.catch((error) => {
      this.problem = error;
      this.events.emit('refused', error);
    });
  };

  private parse(bytes: Uint8Array): RemoteSettings {
    return parseSettings(bytes, remoteSettingsSchema(this.local.config_dir), this.remoteFile);
  }

  private apply(after: RemoteSettings): void {
    const before = this.remote;
    this.problem = undefined;
    if (isDeepStrictEqual(before, after)) return;
    this.remote = after;
    this.events.emit('changed', { before, after });
  }
}
