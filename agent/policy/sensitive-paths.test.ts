import { mkdirSync, symlinkSync } from 'node:fs';
import path from 'node:path';
import { afterAll, expect, test, vi } from 'vitest';
import { Scratch } from '../../e2e/support/scratch.ts';
import { localSettingsSchema, resolveFolders } from '../config/local-settings.ts';
import { isSensitiveInside, sensitivePathRefusal } from './sensitive-paths.ts';

const scratch = new Scratch();
const top = scratch.folder();
const home = path.join(top, 'people/olivia');
mkdirSync(path.join(home, '.ssh'), { recursive: true });
symlinkSync(path.join(home, '.ssh'), path.join(home, 'innocent'));
vi.stubEnv('HOME', home);
afterAll(() => scratch.dispose());

function instance(settings = {}) {
  const place = {
    localFile: `${top}/nano/agent/local.yml`,
    dataDir: `${top}/nano/agent/data`,
    ownFolders: [`${top}/nano/relay`],
  };
  return { place, local: resolveFolders(localSettingsSchema.parse(settings), place) };
}

test.each([
  ['/', 'top of the file system'],
  [home, 'home folder'],
  [path.dirname(home), 'home folder'],
  ['/home/someone', 'home folder'],
  ['/etc', 'system'],
  ['/usr/local/bin', 'system'],
  ['/var', 'system'],
  [`${home}/.ssh`, 'passwords and keys'],
  [`${home}/innocent`, 'passwords and keys'],
  [`${home}/.config/app`, 'passwords and keys'],
  [`${home}/.local`, 'passwords and keys'],
  [`${top}/nano`, "Nano's own data"],
  [`${top}/nano/agent/data/logs`, "Nano's own data"],
  [`${top}/nano/relay`, "Nano's own data"],
])('no drive may be at %s', (folder, reason) => {
  expect(sensitivePathRefusal(instance(), folder)).toContain(reason);
  expect(sensitivePathRefusal(instance({ restrict_sensitive_path_access: false }), folder)).toBeUndefined();
});

test.each([
  `${home}/Documents`,
  `${home}/Library/CloudStorage/Work`,
  `${top}/nano/shared`,
  `${top}/nano-photos`,
  '/etcetera',
  '/run/media/olivia/disk',
  '/srv/files',
  '/var/www',
])('a drive may be at %s', (folder) => {
  expect(sensitivePathRefusal(instance(), folder)).toBeUndefined();
});

test('the picker passes through wide folders, and shows nothing inside sensitive ones', () => {
  const hidden = (folder: string) => isSensitiveInside(instance(), folder);
  expect(['/', home, top].map(hidden)).toEqual([false, false, false]);
  expect(['/etc', `${home}/.ssh`, `${top}/nano/relay`].map(hidden)).toEqual([true, true, true]);
});
