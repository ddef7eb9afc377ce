import fs from 'node:fs';
import path from 'node:path';
import { RESERVED_FOLDER } from '../../agent/drive/disk/names.ts';
import { seededBytes } from './random.ts';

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

/** The label of each file on the disk, by path. It may run while the agent moves things about. */
export function labelsOnDisk(folder: string, prefix = '', labels = new Map<string, string>()) {
  for (const entry of fs.readdirSync(folder, { withFileTypes: true })) {
    const [file, name] = [path.join(folder, entry.name), prefix + entry.name];
    if (entry.name === RESERVED_FOLDER || entry.name.endsWith('.json')) continue;
    try {
      if (entry.isDirectory()) labelsOnDisk(file, `${name}/`, labels);
      else labels.set(name, labelOf(fs.readFileSync(file), name));
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'ENOENT') throw error;
    }
  }
  return labels;
}
