import { execFile } from 'node:child_process';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { afterEach, expect, test } from 'vitest';
import { ROOT } from '../../scripts/setup/programs.js';
import { PASSWORD } from '../support/accounts.ts';
import { runJson, startCommand } from '../support/command.ts';
import { Scratch } from '../support/scratch.ts';
import { lacks } from '../support/tools.ts';

const scratch = new Scratch();
afterEach(() => scratch.dispose());

const LIMIT = { timeout: 480_000 };
const BUILD = JSON.parse(readFileSync('dist/app/build.json', 'utf8'));

const exec = (cwd: string, program: string, ...args: string[]) => promisify(execFile)(program, args, { cwd });

async function install(source: string) {
  const folder = scratch.folder();
  writeFileSync(path.join(folder, 'package.json'), '{}');
  await exec(folder, 'npm', 'install', '--prefer-offline', '--no-audit', '--no-fund', source);
  return path.join(folder, 'node_modules/.bin/nano-share');
}

/** Resolves to the hash of the app that it served. */
async function shareFolder(program: string, env = {}) {
  const [home, folder] = [scratch.folder(), scratch.folder()];
  writeFileSync(path.join(folder, 'note.txt'), 'installed and shared');
  const options = {
    program,
    cwd: home,
    env: { ...env, NANO_EMAIL: 'ada@example.org', NANO_PASSWORD: PASSWORD },
  };
  const up = startCommand(scratch, home, ['up', folder, '--port', '0', '--search', 'lunr'], options);
  const [, url] = await up.waitFor(/Ready: (\S+)/);
  await runJson(home, ['get', `${path.basename(folder)}:note.txt`, 'copy.txt'], options);
  expect(readFileSync(path.join(home, 'copy.txt'), 'utf8')).toBe('installed and shared');
  const found = () => runJson(home, ['search', 'installed'], options);
  await expect.poll(found, { interval: 1000 }).toMatchObject([{ path: 'note.txt' }]);
  return (await runJson(home, ['verify', url], options)).hash;
}

test('the packed tarball installs in an empty folder and shares a folder', LIMIT, async () => {
  const folder = scratch.folder();
  await exec(ROOT, 'npm', 'pack', '--pack-destination', folder);
  expect(await shareFolder(await install(path.join(folder, readdirSync(folder)[0])))).toBe(BUILD.hash);
});

test.skipIf(lacks('git'))(
  'so does the git URL, whose build of the last commit is reproducible',
  LIMIT,
  async () => {
    const hash = await shareFolder(await install(`git+${pathToFileURL(ROOT)}`));
    const { stdout: changes } = await exec(ROOT, 'git', 'status', '--porcelain');
    expect(hash).toMatch(changes ? /^[0-9a-f]{64}$/ : BUILD.hash);
  },
);

test.runIf(process.platform === 'linux')('so does the archive, with its own Node', LIMIT, async () => {
  const folder = scratch.folder();
  await exec(ROOT, 'env', 'GZIP=-1', 'npm', 'run', 'archive', '--', folder); // The quickest compression.
  const [archive, checksum] = readdirSync(folder).sort();
  await exec(folder, 'sha384sum', '--check', checksum);
  await exec(folder, 'tar', '-xzf', archive);
  const noNode = scratch.folder();
  writeFileSync(path.join(noNode, 'node'), '#!/bin/sh\nexit 1', { mode: 0o755 });
  const program = path.join(folder, archive.replace('.tar.gz', ''), 'bin/nano-share');
  expect(await shareFolder(program, { PATH: `${noNode}:${process.env.PATH}` })).toBe(BUILD.hash);
});
