import { homedir } from 'node:os';
import path from 'node:path';
import { expandHome } from '../../common/settings/home-folder.ts';

/** A path as a person writes it, made absolute: `~` is the home folder, and a trailing slash means nothing. */
export function resolveUserPath(written: string, base: string = process.cwd()): string {
  return path.resolve(base, expandHome(written, homedir));
}

/** Whether `inner` is `outer` or lies below it. Both are absolute. */
export function isWithin(outer: string, inner: string): boolean {
  const relative = path.relative(outer, inner);
  return relative !== '..' && !relative.startsWith(`..${path.sep}`) && !path.isAbsolute(relative);
}
