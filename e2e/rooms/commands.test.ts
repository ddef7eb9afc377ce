import { afterAll, beforeAll, expect, test } from 'vitest';
import { signInHome } from '../../agent/terminal/accounts/sign-in-home.ts';
import { writeFiles } from '../support/write-files.ts';
import { signUp } from '../support/accounts.ts';
import { run, runJson } from '../support/command.ts';
import { openLink, outcomeOf } from '../support/rooms.ts';
import { Scratch } from '../support/scratch.ts';
import { type Stack, startStack } from '../support/stack.ts';

const scratch = new Scratch();
const [olivia, ann] = [scratch.folder(), scratch.folder()];
let stack: Stack;

beforeAll(async () => {
  stack = await startStack(scratch);
  writeFiles(stack.folder, { 'Plans/a: b.txt': 'Roof' });
  await signInHome(olivia, stack.relay.url, stack.owner);
  await signInHome(ann, stack.relay.url, await signUp(scratch, stack.relay, 'ann'));
});
afterAll(() => scratch.dispose());

async function failureOf(home: string, ...args: string[]) {
  const { code, stdout, stderr } = await run(home, args);
  expect({ code, stdout, lines: stderr.split('\n').length }).toEqual({ code: 1, stdout: '', lines: 2 });
  return stderr;
}

test('link prints only the URL, and warns beside it', async () => {
  const { stdout, stderr } = await run(olivia, ['link', 'Studio:Plans/a: b.txt']);
  expect(stdout).toMatch(/^http:\S+#\/link\/[a-z2-7]+\n$/);
  expect(stderr).toMatch(/Anyone with this link.*“a: b.txt”[^]*only on the computer/);
  expect((await openLink(scratch, stdout)).view.link).toMatchObject({ kind: 'file', name: 'a: b.txt' });
  expect(await failureOf(olivia, 'link', 'Studio:nothing')).toContain('nothing');

  const args = ['link', 'studio:Plans/', '--upload', '2MB', '--expires', '2d', '--password'];
  const made = await runJson(olivia, args, { env: { NANO_LINK_PASSWORD: 'sesame' } });
  expect((await openLink(scratch, made.url, 'sesame')).view.link).toMatchObject({
    kind: 'upload',
    uploadLimit: 2e6,
  });

  await runJson(olivia, ['links', 'revoke', 'Studio', stdout]);
  expect(await outcomeOf(openLink(scratch, stdout))).toBe('revoked');
  expect(await runJson(olivia, ['links', 'Studio'])).toMatchObject([
    { id: made.id, url: made.url, path: 'Plans', maker: 'olivia' },
  ]);
});

test('a member is invited, given roles and removed', async () => {
  await runJson(olivia, ['rooms', 'invite', 'Studio', 'ann', '--roles', 'Edit, share']);
  expect(await runJson(ann, ['rooms', 'invitations'])).toEqual([
    { room: stack.room, name: 'Studio', from: 'olivia', waiting: false },
  ]);
  await runJson(ann, ['rooms', 'accept', 'Studio']);
  const changed = await runJson(olivia, [
    'rooms',
    'roles',
    'Studio',
    'ann',
    '--add',
    'moderator',
    '--drop',
    'edit',
  ]);
  expect(changed).toMatchObject({ roles: ['access', 'share', 'moderator'], pending: false });
  expect((await run(ann, ['rooms', 'members', 'Studio'])).stdout).toMatch(
    /olivia +owner +not verified\nann +access,share,moderator +you/,
  );
  expect(await failureOf(ann, 'rooms', 'remove', 'Studio', 'olivia')).toContain('cannot be removed');
  await runJson(olivia, ['rooms', 'remove', 'Studio', 'ann']);
  expect(await runJson(ann, ['rooms'])).toEqual([]);
});

test('a room without a drive is made, joined by link, renamed, left and deleted', async () => {
  const { id } = await runJson(olivia, ['rooms', 'create', 'Choir', '--board']);
  const { url } = await runJson(olivia, ['rooms', 'invite', 'Choir']);
  expect(await runJson(ann, ['rooms', 'accept', url])).toMatchObject({ room: id, name: 'Choir' });
  await runJson(olivia, ['rooms', 'set', id, '--name', 'Chor \u202e', '--no-links']);
  expect(await runJson(ann, ['rooms'])).toEqual([
    {
      id,
      name: 'Chor \u202e',
      owned: false,
      roles: ['access'],
      members: 2,
      drive: 'none',
      links: false,
      board: true,
    },
  ]);
  expect(await failureOf(ann, 'rooms', 'leave', id)).toMatch(/\\u202e.*--yes/);
  await runJson(ann, ['rooms', 'leave', id, '--yes']);
  await runJson(olivia, ['rooms', 'delete', id, '--yes']);
  expect((await run(olivia, ['rooms'])).stdout).toMatch(
    /^NAME .*\nStudio +owner +1 +online +[a-z2-7]{52}\n$/,
  );
});
