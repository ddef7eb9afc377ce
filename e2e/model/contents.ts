import fs from 'node:fs';
import path from 'node:path';
import { RESERVED_FOLDER } from '../../agent/drive/disk/names.ts';
import { seededBytes } from './random.ts';

export const FIRST_SHARED = 'first 0 10';

/** By all that a write would alter, so that a long run reads each file once, and not after each fault. */
const labelsByState = new Map<string, string>();

/** A file's content names itself in its first line, and all the rest follows from that label. */
export function contentOf(label: string) {
  const size = Number(label.split(' ').at(-1));
  return Buffer.concat([Buffer.from(`${label}\n`), seededBytes(label)(size)]);
}

/** Throws if the content is torn. */
export function labelOf(content: Uint8Array, where: string) {
  const [label = ''] = Buffer.from(content.subarray(0, 100)).toString('latin1').split('\n');
  if (!/ \d+$/.test(label) || !contentOf(label).equals(content)) throw new Error(`${where} is torn.`);
  return label;
}

function labelOfFile(file: string) {
  const { ino, size, ctimeNs } = fs.statSync(file, { bigint: true });
  const state = `${file} ${ino} ${size} ${ctimeNs}`;
  if (!labelsByState.has(state)) labelsByState.set(state, labelOf(fs.readFileSync(file), file));
  return labelsByState.get(state)!;
}

/** The label of each file on the disk, by path. It may run while the agent moves things about. */
export function labelsOnDisk(folder: string, prefix = '', labels = new Map<string, string>()) {
  for (const entry of fs.readdirSync(folder, { withFileTypes: true })) {
    const [file, name] = [path.join(folder, entry.name), prefix + entry.name];
    if (entry.name === RESERVED_FOLDER || entry.name.endsWith('.json')) continue;
    try {
      if (entry.isDirectory()) labelsOnDisk(file, `${name}/`, labels);
      else labels.set(name, labelOfFile(file));
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'ENOENT') throw error;
    }
  }
  return labels;
}
