import { NanoError } from '../errors.ts';

// A path is names joined by `/`, with no slash at either end; `''` is the top. A byte of a name that is not
// UTF-8 is written as U+0000 and two hex digits, which no real name can contain.

/** In UTF-16 units. A name of 255 bytes that are all escaped takes 765. */
export const MAX_NAME_LENGTH = 765;
export const MAX_PATH_LENGTH = 4096;

const ESCAPED_BYTE = /\0[89a-f][0-9a-f]/g;
/** These reorder the text after them, by which a name can disguise its extension. */
const DIRECTION_CONTROL = /[\u202a-\u202e\u2066-\u2069]/g;
const LONE_SURROGATE = /\p{Surrogate}/u;

export function splitPath(path: string): string[] {
  return path === '' ? [] : path.split('/');
}

export function joinPath(...parts: string[]): string {
  return parts.filter((part) => part !== '').join('/');
}

export function parentOf(path: string): string {
  return path.slice(0, Math.max(0, path.lastIndexOf('/')));
}

export function nameOf(path: string): string {
  return path.slice(path.lastIndexOf('/') + 1);
}

/** Whether `path` is `folder` itself or lies below it. */
export function isWithin(folder: string, path: string): boolean {
  return folder === '' || path === folder || path.startsWith(`${folder}/`);
}

/** `path` as seen from `folder`, or undefined if it lies elsewhere. */
export function relativeTo(folder: string, path: string): string | undefined {
  if (!isWithin(folder, path)) return undefined;
  return folder === '' ? path : path.slice(folder.length + 1);
}

/** `['report', '.pdf']`. A leading or trailing dot starts no extension, and `.tar.gz` is one. */
export function splitExtension(name: string): [stem: string, extension: string] {
  const at = name.search(/(?<=.)(\.tar)?\.[^.\s]{1,16}$/is);
  return at < 0 ? [name, ''] : [name.slice(0, at), name.slice(at)];
}

/** In lower case and without the dot: `pdf`, `gz`, or `''`. */
export function extensionOf(path: string): string {
  const [, extension] = splitExtension(nameOf(path));
  return extension.slice(extension.lastIndexOf('.') + 1).toLowerCase();
}

/** A name or path for people to read: bytes that are not UTF-8, and direction controls, become U+FFFD. */
export function displayName(name: string): string {
  return name.replace(ESCAPED_BYTE, '\ufffd').replace(DIRECTION_CONTROL, '\ufffd');
}

/** A path in quotation marks, for a message. */
export function quoted(path: string): string {
  return path === '' ? 'The top folder' : `“${displayName(path)}”`;
}

/** Why `name` cannot be a name on any drive, as a sentence. The drive's computer may refuse more. */
export function nameProblem(name: string): string | undefined {
  if (name === '') return 'A name cannot be empty.';
  if (name === '.' || name === '..') return `“${name}” cannot be a name or a part of a path.`;
  if (name.includes('/')) return 'A name cannot contain “/”.';
  if (name.length > MAX_NAME_LENGTH) return 'This name is too long: the limit is 255 bytes.';
  if (LONE_SURROGATE.test(name) || (name.includes('\0') && displayName(name).includes('\0'))) {
    return 'This name contains a character that no disk can store.';
  }
  return undefined;
}

export function pathProblem(path: string): string | undefined {
  if (path.length > MAX_PATH_LENGTH) return `A path can have at most ${MAX_PATH_LENGTH} characters.`;
  return splitPath(path).map(nameProblem).find(Boolean);
}

export function checkPath(path: string): void {
  const problem = pathProblem(path);
  if (problem) throw new NanoError('invalid-name', problem);
}

/** A path as a person typed it, without spare slashes and `.`. It refuses `..`. */
export function parsePath(typed: string): string {
  const path = joinPath(...typed.split('/').filter((name) => name !== '.'));
  checkPath(path);
  return path;
}
