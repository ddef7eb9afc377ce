import type { Entry } from '../../../common/drive/entry.ts';
import { splitPath } from '../../../common/drive/path.ts';
import type { UploadItem } from '../../transfers/transfers.ts';

/** One dropped file, or one dropped folder with all that it holds. */
export interface Bundle {
  name: string;
  isFolder: boolean;
  items: UploadItem[];
  /** What already has its name. */
  existing?: Entry;
}

/** Names that differ only in how an accent is stored count as the same, as they do for the agent. */
export function bundlesOf(items: UploadItem[], entries: readonly Entry[]): Bundle[] {
  const taken = new Map(entries.map((entry) => [entry.name.normalize(), entry]));
  const bundles = new Map<string, Bundle>();
  for (const item of items) {
    const [name = '', ...below] = splitPath(item.path);
    const isFolder = below.length > 0 || !item.file;
    const bundle = bundles.get(name) ?? { name, isFolder, items: [], existing: taken.get(name.normalize()) };
    bundle.items.push(item);
    bundles.set(name, bundle);
  }
  return [...bundles.values()];
}

/** A folder's items under the first free name like “Photos (2)”. The agent does the same for single files. */
export function underFreeName({ name, items }: Bundle, entries: readonly Entry[]): UploadItem[] {
  const taken = new Set(entries.map((entry) => entry.name.normalize().toLowerCase()));
  let number = 2;
  while (taken.has(`${name} (${number})`.normalize().toLowerCase())) number++;
  return items.map((item) => ({ ...item, path: `${name} (${number})${item.path.slice(name.length)}` }));
}
