import pLimit from 'p-limit';
import { hasCode } from '../errors.ts';
import type { Entry, Walked } from './entry.ts';
import { joinPath } from './path.ts';

const FOLDERS_IN_FLIGHT = 16;

export const BROKEN_ENTRY = 'It cannot be read, or is a link that leads nowhere.';

/**
 * Lists a tree, many folders at a time. What cannot be read is marked, and the walk goes on. Links to folders
 * are followed, but not from inside another such link: links that point at each other would never end.
 */
export async function walkTree(list: (path: string) => Promise<Entry[]>): Promise<Walked[]> {
  const limit = pLimit(FOLDERS_IN_FLIGHT);
  const found: Walked[] = [];

  async function visit(folder: string, behindLink: boolean): Promise<void> {
    const below: Promise<void>[] = [];
    for (const entry of await limit(list, folder)) {
      const step: Walked = { path: joinPath(folder, entry.name), entry };
      found.push(step);
      if (entry.type === 'broken') step.problem = BROKEN_ENTRY;
      if (entry.type !== 'folder') continue;
      if (entry.link && behindLink) step.problem = 'It is a link to a folder, inside another such link.';
      else
        below.push(visit(step.path, behindLink || Boolean(entry.link)).catch((error) => mark(step, error)));
    }
    await Promise.all(below);
  }

  try {
    await visit('', false);
    return found;
  } finally {
    limit.clearQueue();
  }
}

function mark(step: Walked, error: unknown): void {
  if (!hasCode(error, 'unreadable', 'not-found', 'not-a-folder', 'limit-exceeded', 'invalid-name'))
    throw error;
  step.problem = error.message;
}
