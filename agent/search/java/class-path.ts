import { writeFile } from 'node:fs/promises';
import path from 'node:path';

/** Puts the class path in a file in `folder`, because Windows allows no command line that long. */
export async function classPathArguments(entries: string[], folder: string): Promise<string[]> {
  const file = path.join(folder, 'class-path.txt');
  await writeFile(file, `-cp "${entries.join(path.delimiter).replaceAll(path.sep, '/')}"\n`);
  return [`@${file}`];
}
