import type { Entry } from '../../../common/drive/entry.ts';
import {
  displayName,
  joinPath,
  nameOf,
  nameProblem,
  parentOf,
  quoted,
  splitExtension,
} from '../../../common/drive/path.ts';
import { hasCode, NanoError } from '../../../common/errors.ts';
import { nano } from '../../bridge/bridge.ts';
import { uploadFiles } from '../../transfers/transfers.ts';
import { ask, type Question } from '../../ui/prompts.ts';
import { reportDone, undoBatch } from './batch.ts';

/** Each of these resolves to the new path, or to undefined if nothing was done. */
type NewPath = Promise<string | undefined>;

export function askForNewFolder(room: string, folder: string): NewPath {
  return askForName({ title: 'New folder', action: 'Create' }, async (name) => {
    return (await nano.drives.mkdir(room, joinPath(folder, name))).path;
  });
}

export function askForNewTextFile(room: string, folder: string): NewPath {
  const question = { title: 'New text file', action: 'Create', ...withStemSelected('Untitled.txt') };
  return askForName(question, async (name) => {
    const isTaken = await nano.drives.stat(room, joinPath(folder, name)).then(
      () => true,
      (error: unknown) => (hasCode(error, 'not-found') ? false : Promise.reject(error)),
    );
    if (isTaken)
      throw new NanoError('already-exists', `${quoted(name)} is already there. Choose another name.`);
    const [result] = await uploadFiles(room, folder, [new File([], name)], { quiet: true });
    if (result?.error) throw result.error;
    return result?.placed?.path;
  });
}

export function askToRename(room: string, path: string, { name, type }: Entry): NewPath {
  const shown = displayName(name);
  const start = type === 'folder' ? { value: shown } : withStemSelected(shown);
  return askForName({ title: 'Rename', action: 'Rename', ...start }, async (newName) => {
    if (newName === shown.trim()) return undefined;
    const placed = await nano.drives.move(room, path, joinPath(parentOf(path), newName));
    reportDone(`Renamed ${quoted(name)} to ${quoted(nameOf(placed.path))}.`, () =>
      undoBatch([placed], () => nano.drives.move(room, placed.path, path)),
    );
    return placed.path;
  });
}

function withStemSelected(value: string): Pick<Question, 'value' | 'select'> {
  return { value, select: splitExtension(value)[0].length };
}

/** Spaces around a typed name are never meant: phone keyboards add them. */
async function askForName(question: Omit<Question, 'label'>, use: (name: string) => NewPath): NewPath {
  let path: string | undefined;
  await ask({
    ...question,
    label: 'Name',
    run: async (typed) => {
      const problem = nameProblem(typed.trim());
      if (problem) throw new NanoError('invalid-name', problem);
      path = await use(typed.trim());
    },
  });
  return path;
}
