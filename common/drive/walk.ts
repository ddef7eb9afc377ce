import pLimit from 'p-limit';
import { hasCode } from '../errors.ts';
import type { Entry, Walked } from './entry.ts';
import { joinPath } from './path.ts';

const FOLDERS_IN_FLIGHT = 16;
/** Folders that all link to each other offer endless ways through, even without a loop. */
const MAX_NESTED_LINKS = 3;

export const BROKEN_ENTRY = 'It cannot be read, or is a link that leads nowhere.';

/**
 * Lists a tree, many folders at a time. What cannot be read is marked, and the walk goes on. Links to folders
 * are followed unless they lead back to one on the way there, which its version shows.
 */
export async function walkTree(list: (path: string) => Promise<Entry[]>): Promise<Walked[]> {
  const limit = pLimit(FOLDERS_IN_FLIGHT);
  const found: Walked[] = [];

  async function visit(folder: string, way: Entry[]): Promise<void> {
    const below: Promise<void>[] = [];
    for (const entry of await limit(list, folder)) {
      const step: Walked = { path: joinPath(folder, entry.name), entry };
      found.push(step);
      if (entry.type === 'broken') step.problem = BROKEN_ENTRY;
      if (entry.type !== 'folder') continue;
      if (entry.link && isDeadEnd(entry, way)) step.problem = 'It is a link that leads round in circles.';
      else below.push(visit(step.path, [...way, entry]).catch((error) => mark(step, error)));
    }
    await Promise.all(below);
  }

  try {
    await visit('', []);
    return found;
  } finally {
    limit.clearQueue();
  }
}

function isDeadEnd({ version }: Entry, way: Entry[]): boolean {
  const links = way.filter(({ link }) => link).length;
  return links >= MAX_NESTED_LINKS || way.some((folder) => folder.version === version);
}

function mark(step: Walked, error: unknown): void {
  if (!hasCode(error, 'unreadable', 'not-found', 'not-a-folder', 'limit-exceeded', 'invalid-name'))
    throw error;
  step.problem = error.message;
}
