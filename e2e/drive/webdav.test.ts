import { execFile } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import http from 'node:http';
import path from 'node:path';
import { promisify } from 'node:util';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { startCommand } from '../support/command.ts';
import { Scratch } from '../support/scratch.ts';
import { type Stack, startStack } from '../support/stack.ts';
import { lacks } from '../support/tools.ts';
import { ownersHome } from './owners-home.ts';
import { readTree, writeTree } from './tree.ts';

const exec = promisify(execFile);
const scratch = new Scratch();
let stack: Stack;
let server: { url: string; username: string; password: string };

beforeAll(async () => {
  stack = await startStack(scratch, { remote: { indexer_reserved_space: 1e9 } });
  const command = startCommand(scratch, await ownersHome(scratch, stack), [
    '--json',
    'webdav',
    '--port',
    '0',
  ]);
  server = JSON.parse((await command.waitFor(/^\{.*\}$/m))[0]);
});
afterAll(() => scratch.dispose());

function request(method: string, target: string, headers: Record<string, string> = {}, body?: string) {
  return new Promise<{ status: number; headers: http.IncomingHttpHeaders; text: string }>(
    (resolve, reject) => {
      const options = { method, path: target, headers, auth: `${server.username}:${server.password}` };
      const sent = http.request(server.url, options, async (response) => {
        resolve({
          status: response.statusCode!,
          headers: response.headers,
          text: (await response.toArray()).join(''),
        });
      });
      sent.on('error', reject).end(body);
    },
  );
}

test.skipIf(lacks('rclone'))('rclone copies both ways, and its check passes', async () => {
  const names = ['100% done.txt', 'a+b;c#1.txt', 'notes.', '🎂.jpg', '<b>&x.txt', 'deep/er/ü.txt'];
  const tree = {
    ...Object.fromEntries(names.map((name) => [name, name])),
    empty: '',
    large: randomBytes(1_500_000).toString('hex'),
  };
  const [source, back] = [writeTree(scratch.folder(), tree), scratch.folder()];
  fs.utimesSync(path.join(source, 'large'), 1e9, 1e9);
  const env = {
    ...process.env,
    RCLONE_CONFIG: path.join(scratch.folder(), 'rclone.conf'),
    RCLONE_WEBDAV_URL: server.url,
    RCLONE_WEBDAV_VENDOR: 'owncloud',
    RCLONE_WEBDAV_USER: server.username,
    RCLONE_WEBDAV_PASS: (await exec('rclone', ['obscure', server.password])).stdout.trim(),
  };
  const rclone = (...args: string[]) => exec('rclone', ['--retries', '1', ...args], { env });
  await rclone('copy', source, ':webdav:Studio/rclone');
  await rclone('copy', ':webdav:Studio/rclone', back);
  expect((await rclone('check', '--download', source, ':webdav:Studio/rclone')).stderr).toContain(
    '0 differences',
  );
  expect([readTree(path.join(stack.folder, 'rclone')), readTree(back)]).toEqual([tree, tree]);
  expect(fs.statSync(path.join(back, 'large')).mtimeMs).toBe(1e12);
});

test.skipIf(lacks('litmus'))('the basic and copymove suites of litmus pass', async () => {
  const options = { cwd: scratch.folder(), env: { ...process.env, TESTS: 'basic copymove' } };
  const { stdout } = await exec(
    'litmus',
    [`${server.url}Studio/`, server.username, server.password],
    options,
  ).catch((error) => error);
  expect(stdout.match(/\d+ passed, \d+ failed/g), stdout).toEqual([
    '16 passed, 0 failed',
    '13 passed, 0 failed',
  ]);
});

test('it wants its password and its own host name, and stays in the drive', async () => {
  expect((await fetch(server.url)).status).toBe(401);
  expect((await request('GET', '/', { authorization: `Basic ${btoa('nano:wrong')}` })).status).toBe(401);
  expect((await request('GET', '/', { host: 'example.org' })).status).toBe(421);
  for (const target of ['/Studio/../x', '/Studio/%2e%2e/x', '/Studio/a%2fb', '/Studio/a%00e9']) {
    expect((await request('GET', target)).status).toBe(400);
  }
  expect((await request('DELETE', '/Studio/')).status).toBe(403);
  expect((await request('GET', '/')).text).toBe('Studio\n');
});

test('ranges, conditions and locks', async () => {
  const file = '/Studio/caf%E9.html';
  const { etag } = (await request('PUT', file, {}, '0123456789')).headers;
  expect((await request('PROPFIND', '/Studio', { depth: '1' })).text).toContain(`<D:href>${file}</D:href>`);
  expect(await request('GET', file, { range: 'bytes=-3' })).toMatchObject({
    status: 206,
    text: '789',
    headers: {
      etag,
      'content-range': 'bytes 7-9/10',
      'content-security-policy': expect.stringContaining('sandbox'),
    },
  });
  expect((await request('GET', file, { range: 'bytes=10-' })).status).toBe(416);
  expect((await request('HEAD', file)).headers['content-length']).toBe('10');
  expect((await request('PUT', file, { 'if-match': '"other"' }, 'x')).status).toBe(412);

  const token = (await request('LOCK', file, {}, '<lockinfo xmlns="DAV:"/>')).headers['lock-token'] as string;
  expect((await request('PUT', file, {}, 'x')).status).toBe(423);
  expect((await request('PUT', file, { if: `(${token})`, 'if-match': etag! }, 'x')).status).toBe(204);
  expect((await request('UNLOCK', file, { 'lock-token': token })).status).toBe(204);
  expect((await request('DELETE', file)).status).toBe(204);
});
