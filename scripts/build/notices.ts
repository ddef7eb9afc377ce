import { readdir, readFile } from 'node:fs/promises';
import path from 'node:path';

export const NOTICES = 'notices.txt';

const PACKAGE_FOLDER = /^.*node_modules\/(@[^/]+\/)?[^/]+/;
const LICENCE_FILE = /^(licen[cs]e|copying|notice)/i;

/** The licences of the packages that the bundled `inputs` come from, as those licences ask. */
export async function noticesFor(root: string, inputs: string[]): Promise<string> {
  const folders = new Set(
    inputs.flatMap((input) => PACKAGE_FOLDER.exec(input.replace(/^\(disabled\):/, ''))?.[0] ?? []),
  );
  const notices = await Promise.all([...folders].map((folder) => noticeOf(path.resolve(root, folder))));
  const heading = 'This part of Nano includes these packages, each under its own licence.';
  return `${[heading, ...new Set(notices.sort())].join(`\n\n${'-'.repeat(78)}\n\n`)}\n`;
}

async function noticeOf(folder: string): Promise<string> {
  const read = (name: string): Promise<string> => readFile(path.join(folder, name), 'utf8');
  const { name, version, license } = JSON.parse(await read('package.json')) as Record<string, string>;
  const texts = await Promise.all(
    (await readdir(folder))
      .filter((file) => LICENCE_FILE.test(file))
      .sort()
      .map(read),
  );
  return [`${name} ${version} (${license ?? 'see below'})`, ...texts.map((text) => text.trim())].join('\n\n');
}
