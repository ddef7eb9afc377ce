import { APP_URL, STORAGE_PREFIX } from '../platform/global-scope.ts';
import type { AppFile, AppManifest } from './app-manifest.ts';

const CACHE_PREFIX = `${STORAGE_PREFIX}app:`;
const PARALLEL_FETCHES = 3;

/** One build's own files, so that the app opens with no network and never mixes two builds. */
export class AppCache {
  private readonly name: string;
  private readonly files: Map<string, AppFile>;
  private filling?: Promise<void>;

  constructor(manifest: AppManifest) {
    this.name = CACHE_PREFIX + manifest.id;
    this.files = new Map(manifest.files.map((file) => [file.path, file]));
  }

  /** Nothing, if `path` is no file of the app. */
  respond(path: string): Promise<Response> | undefined {
    const file = this.files.get(path || 'index.html');
    return file && this.serve(file);
  }

  /** Stores what the app needs offline. After a failure, the next call goes on from there. */
  fill(): Promise<void> {
    this.filling ??= this.store([...this.files.values()].filter((file) => !file.rare)).catch(
      (error: unknown) => {
        this.filling = undefined;
        throw error;
      },
    );
    return this.filling;
  }

  /** Also stores the files that only some documents need. */
  fillCompletely(): Promise<void> {
    return this.store([...this.files.values()]);
  }

  async dropOtherBuilds(): Promise<void> {
    await Promise.all((await this.otherBuilds()).map((name) => caches.delete(name)));
  }

  private async otherBuilds(): Promise<string[]> {
    return (await caches.keys()).filter((name) => name.startsWith(CACHE_PREFIX) && name !== this.name);
  }

  private async serve(file: AppFile): Promise<Response> {
    const url = APP_URL + file.path;
    const stored = await caches.match(url, { cacheName: this.name }).catch(() => undefined);
    if (stored) return stored;
    const response = await fetch(url);
    if (file.rare && response.ok) this.store([file]).catch(() => undefined);
    return response;
  }

  private async store(files: AppFile[]): Promise<void> {
    const cache = await caches.open(this.name);
    const present = new Set((await cache.keys()).map((request) => request.url));
    const missing = files.filter((file) => !present.has(APP_URL + file.path));
    const work = async (): Promise<void> => {
      for (let file = missing.shift(); file; file = missing.shift()) {
        await cache.add(new Request(APP_URL + file.path, { integrity: file.integrity }));
      }
    };
    await Promise.all(Array.from({ length: PARALLEL_FETCHES }, work));
  }
}
