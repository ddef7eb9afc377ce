// Runs in the browser. `browser.ts` bundles it, and calls its exports by name.
import { sleep } from '../../../common/async/sleep.ts';
import { nano } from '../../../pwa/bridge/bridge.ts';
import { download, fileUrl } from '../../../pwa/bridge/file-urls.ts';
import { uploadFiles } from '../../../pwa/transfers/transfers.ts';

const POLL_MS = 50;

export async function signIn(email: string, password: string): Promise<void> {
  await nano.accounts.signIn({ email, password, remember: true });
  await nano.rooms.list();
}

export async function list(room: string, path: string): Promise<number> {
  return (await nano.drives.list(room, path, { fresh: true })).total;
}

export async function hashOfFile(room: string, path: string): Promise<string> {
  const response = await fetch(fileUrl(room, path));
  const digest = new Uint8Array(await crypto.subtle.digest('SHA-256', await response.arrayBuffer()));
  return [...digest].map((byte) => byte.toString(16).padStart(2, '0')).join('');
}

export async function loadThumbnails(room: string, paths: string[]): Promise<void> {
  const load = (path: string): Promise<void> =>
    Object.assign(new Image(), { src: fileUrl(room, path, { thumbnail: 512 }) }).decode();
  await Promise.all(paths.map(load));
}

export function save(room: string, path: string): Promise<void> {
  return download(room, [path]);
}

export async function saveUrl(url: string): Promise<void> {
  document.body.append(Object.assign(document.createElement('iframe'), { hidden: true, src: url }));
}

export async function keepOffline(room: string, path: string): Promise<void> {
  await nano.offline.pin(room, path);
  while (!(await nano.offline.available(room, '')).includes(path)) await sleep(POLL_MS);
}

export async function forgetOffline(room: string, path: string): Promise<void> {
  await nano.offline.unpin(room, path);
  await nano.offline.clearRecent();
}

export async function addFileInput(): Promise<void> {
  document.body.append(Object.assign(document.createElement('input'), { type: 'file' }));
}

function chosenFile(): File | undefined {
  return document.querySelector('input')?.files?.[0];
}

export async function upload(room: string, path: string): Promise<void> {
  const [result] = await uploadFiles(room, '', [{ path, file: chosenFile() }]);
  if (!result?.placed) throw new Error(`The upload failed: ${JSON.stringify(result)}`);
}

export async function put(url: string): Promise<void> {
  const { ok, status } = await fetch(url, { method: 'PUT', body: chosenFile() });
  if (!ok) throw new Error(`The PUT failed with ${status}.`);
}

const video = document.createElement('video');

function videoEvent(name: string): Promise<unknown> {
  return new Promise((resolve, reject) => {
    video.addEventListener(name, resolve, { once: true });
    video.onerror = () => reject(new Error(`The video failed: ${video.error?.message}`));
  });
}

/** Starts it and pauses, as a viewer who is about to seek. Resolves to its length in seconds. */
export async function openVideo(room: string, path: string): Promise<number> {
  document.body.append(Object.assign(video, { muted: true, src: fileUrl(room, path) }));
  await video.play();
  video.pause();
  return video.duration;
}

/** Resolves when the picture at that second is decoded. */
export async function seek(second: number): Promise<void> {
  video.currentTime = second;
  await videoEvent('seeked');
}

/** Goes to a page of the app, and resolves to the milliseconds until a frame shows `text`. */
export async function show(address: string, text: string): Promise<number> {
  const start = performance.now();
  location.hash = address;
  do await new Promise(requestAnimationFrame);
  while (!holdsText(document, text));
  return performance.now() - start;
}

function holdsText(root: ParentNode, text: string): boolean {
  return [...root.querySelectorAll('*')].some(
    (element) =>
      (element.shadowRoot && holdsText(element.shadowRoot, text)) ||
      (element.childElementCount === 0 && element.textContent?.includes(text)),
  );
}

export async function loadedScripts(): Promise<string[]> {
  const paths = performance.getEntriesByType('resource').map(({ name }) => new URL(name).pathname);
  return [...new Set(paths.filter((path) => path.endsWith('.js')))];
}
