import { spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import path from 'node:path';
import { findProgram } from '../../scripts/setup/programs.js';
import { expect, signInAt, test } from '../support/browser.ts';
import { NOW } from '../support/chat.ts';
import { freePort, issueCertificate } from '../support/network.ts';
import { startRelay } from '../support/relay.ts';
import { addMember } from '../support/rooms.ts';
import type { Scratch } from '../support/scratch.ts';
import { startStack } from '../support/stack.ts';
import { lacks } from '../support/tools.ts';

const IDLE_MS = 120_000;

/** nginx with the block from the guide, changed only in its ports and certificate. */
async function startNginx(scratch: Scratch, port: number, relayPort: number) {
  const folder = scratch.folder();
  const { certificate, key, pin } = issueCertificate(folder, 'localhost');
  const site = /```nginx\n([^`]+)```/
    .exec(readFileSync('docs/self-hosting.md', 'utf8'))![1]
    .replace('listen 443', `listen 127.0.0.1:${port}`)
    .replace('127.0.0.1:8420', `127.0.0.1:${relayPort}`)
    .replace(/\S+fullchain.pem/, certificate)
    .replace(/\S+privkey.pem/, key);
  const paths = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map(
    (kind) => `${kind}_temp_path ${kind};`,
  );
  const main = `daemon off; master_process off; pid pid; events {} http { access_log off; ${paths.join(' ')}\n${site}}`;
  writeFileSync(path.join(folder, 'nginx.conf'), main);
  const nginx = spawn(findProgram('nginx')!, ['-p', folder, '-c', 'nginx.conf', '-e', 'stderr'], {
    stdio: 'inherit',
  });
  scratch.defer(() => nginx.kill());
  await expect(async () => {
    const socket = connect(port, '127.0.0.1');
    await once(socket, 'connect');
    socket.destroy();
  }).toPass();
  return pin;
}

test('the main flow passes through nginx with TLS on a sub-path, also after two idle minutes', async ({
  scratch,
  playwright,
  launchOptions,
}) => {
  test.skip(lacks('nginx', 'openssl'));
  test.setTimeout(IDLE_MS + 240_000);
  const port = await freePort();
  const url = `https://localhost:${port}/nano/`;
  const relay = await startRelay(scratch, { public_url: url, trusted_proxies: ['loopback'] });
  const pin = await startNginx(scratch, port, relay.config.port);
  relay.url = `http://127.0.0.1:${relay.config.port}/`;
  const stack = await startStack(scratch, { relay });
  const { owner, room, folder } = stack;
  const ben = await addMember(stack, 'ben');

  const args = [...(launchOptions.args ?? []), `--ignore-certificate-errors-spki-list=${pin}`];
  const context = await playwright.chromium.launchPersistentContext(scratch.folder(), {
    ...launchOptions,
    args,
  });
  scratch.defer(() => context.close());
  const page = await context.newPage();
  await signInAt(page, url, owner);
  expect(await context.cookies()).toMatchObject([{ secure: true, httpOnly: true }]);
  await page.goto(`${url}#/rooms/${room}/files`);

  const content = randomBytes(64 * 2 ** 20);
  const large = path.join(scratch.folder(), 'large.bin');
  writeFileSync(large, content);
  await page.getByRole('button', { name: 'Upload', exact: true }).click();
  const choosing = page.waitForEvent('filechooser');
  await page.getByRole('menuitem', { name: 'Upload files' }).click();
  await (await choosing).setFiles(large);
  const row = page.getByRole('row', { name: /large\.bin/ });
  await expect(row).toBeVisible({ timeout: 120_000 });
  expect(readFileSync(path.join(folder, 'large.bin')).equals(content)).toBe(true);

  const socketsOfOwner = () => relay.relay.peers.of(owner.id).map(({ id }) => id);
  const before = socketsOfOwner();
  await page.waitForTimeout(IDLE_MS); // Twice nginx's default time-out: the wait is what is tested.
  expect(socketsOfOwner()).toEqual(before);

  await ben.client.chat.send({ kind: 'room', id: room }, { text: 'Still there?' }, NOW);
  await expect(page.getByText('Still there?')).toBeVisible();
  await row.click({ button: 'right' });
  const downloading = page.waitForEvent('download');
  await page.getByRole('menuitem', { name: 'Download' }).click();
  expect(readFileSync(await (await downloading).path()).equals(content)).toBe(true);
});
