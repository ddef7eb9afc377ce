import fs from 'node:fs';
import path from 'node:path';
import { fromOsPath, RESERVED_FOLDER, toOsPath } from '../../agent/drive/disk/names.ts';

/** Content by path. A path that ends in a slash is a folder, and `{ link }` is a symbolic link. */
export type Tree = Record<string, string | { link: string }>;

export function writeTree(folder: string, tree: Tree) {
  for (const [name, content] of Object.entries(tree)) {
    const file = path.join(folder, name);
    fs.mkdirSync(toOsPath(name.endsWith('/') ? file : path.dirname(file)), { recursive: true });
    if (typeof content !== 'string') fs.symlinkSync(content.link, toOsPath(file));
    else if (!name.endsWith('/')) fs.writeFileSync(toOsPath(file), content);
  }
  return folder;
}

/** The reverse of `writeTree`. It leaves out the reserved folder, and names a folder only if it is empty. */
export function readTree(folder: string, prefix = ''): Tree {
  const tree: Tree = {};
  const names = fs.readdirSync(toOsPath(folder), 'buffer').map(fromOsPath);
  for (const name of names.filter((each) => each !== RESERVED_FOLDER)) {
    const file = toOsPath(path.join(folder, name));
    const stats = fs.lstatSync(file);
    if (stats.isSymbolicLink()) tree[prefix + name] = { link: fs.readlinkSync(file) };
    else if (stats.isDirectory()) Object.assign(tree, readTree(path.join(folder, name), `${prefix}${name}/`));
    else if (stats.isFile()) tree[prefix + name] = fs.readFileSync(file, 'utf8');
  }
  return prefix && names.length === 0 ? { [prefix]: '' } : tree;
}

export const AWKWARD_NAMES = [
  '100% done.txt',
  'a+b;c#1.txt',
  'notes.',
  '🎂.jpg',
  '<b>x<\\b>.txt',
  ' spaces ',
  '-rf',
  'line\nbreak',
  'colon:and?.txt',
  '%2e%2e',
  '...',
  '\ufeffmarked',
  '__proto__',
  'latin1-\0e9.txt',
  'ü'.repeat(127),
];

export function awkwardTree(): Tree {
  return Object.fromEntries(AWKWARD_NAMES.map((name, at) => [`names/${name}`, `content ${at}`]));
}
