import { once } from 'node:events';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import http from 'node:http';
import { type AddressInfo, connect } from 'node:net';
import path from 'node:path';
import { afterEach, expect, test } from 'vitest';
import { stringify } from 'yaml';
import { PASSWORD } from '../support/accounts.ts';
import { newClient } from '../support/client.ts';
import { run, runJson, startCommand } from '../support/command.ts';
import { startDishonestRelay } from '../support/dishonest-relay.ts';
import { freePort, issueCertificate } from '../support/network.ts';
import { startRelay } from '../support/relay.ts';
import { Scratch } from '../support/scratch.ts';
import { lacks } from '../support/tools.ts';

const scratch = new Scratch();
afterEach(() => scratch.dispose());

const ADA = { email: 'ada@example.org', password: PASSWORD, username: 'ada' };

async function runRelay(home: string, settings: object) {
  mkdirSync(path.join(home, 'relay'), { recursive: true });
  writeFileSync(path.join(home, 'relay/relay.yml'), stringify(settings));
  const relay = startCommand(scratch, home, ['relay', 'run']);
  const [, url] = await relay.waitFor(/Ready: (\S+)/);
  return { ...relay, url, secret: /#\/claim\/(\S+)/.exec(relay.output.stdout)?.[1] };
}

test('the operator administers a running relay and a stopped one', async () => {
  const home = scratch.folder();
  const relay = await runRelay(home, {
    port: 0,
    licences: true,
    smtp: { url: 'smtp://a:secret@localhost', from: 'a@b.c' },
  });
  const client = newClient(scratch, relay.url);
  await client.accounts.claim({ secret: relay.secret!, ...ADA });
  expect((await run(home, ['relay', 'settings'])).stdout).toContain('smtp://(hidden)@localhost');
  expect((await run(home, ['relay', 'invite'])).stdout).toContain(`${relay.url}#/sign-up/`);
  expect((await run(home, ['relay', 'run'])).stderr).toMatch(
    /^nano-share: .*in use by another Nano process\.\n$/,
  );

  const order = await client.licences.order({ kind: 'licence', agents: 2, days: 30, recurring: false });
  expect((await run(home, ['relay', 'orders'])).stdout).toMatch(/ada .* 2 computers for 30 days +pending/);
  expect(await runJson(home, ['relay', 'orders', 'approve', order.id])).toMatchObject({
    created: new Date(order.created).toISOString(),
  });
  expect(await runJson(home, ['relay', 'licences'])).toMatchObject([{ username: 'ada', agents: 2 }]);

  const backup = path.join(scratch.folder(), 'nano.backup');
  await runJson(home, ['relay', 'backup', backup]);
  await runJson(home, ['relay', 'suspend', 'ADA@example.org']);
  await expect.poll(() => client.connection.state.error?.code).toBe('suspended');
  expect((await relay.stop()).code).toBe(0);
  const logged = relay.output.stdout.split('\n').filter((line) => line.startsWith('{'));
  expect(logged.map((line) => JSON.parse(line))).toContainEqual(
    expect.objectContaining({ level: 'info', suspended: true }),
  );

  expect((await run(home, ['relay', 'remove', 'ada'])).stderr).toContain('--yes');
  await runJson(home, ['relay', 'remove', 'ada', '--yes']);
  expect(await runJson(home, ['relay', 'accounts'])).toEqual([]);
  const restored = scratch.folder();
  await runJson(restored, ['relay', 'restore', backup]);
  expect(await runJson(restored, ['relay', 'accounts'])).toMatchObject([
    { username: 'ada', suspended: false },
  ]);
});

/** An HTTP proxy that knows one name, and tunnels it to a port of this computer. */
async function startProxy(name: string, port: number) {
  const proxy = http.createServer().on('connect', (request, socket) => {
    if (request.url !== `${name}:${port}`) return socket.destroy();
    const upstream = connect(port, '127.0.0.1', () => socket.write('HTTP/1.1 200 OK\r\n\r\n'));
    for (const [from, to] of [
      [socket, upstream],
      [upstream, socket],
    ])
      from.on('error', () => to.destroy()).pipe(to);
  });
  await once(proxy.listen(0, '127.0.0.1'), 'listening');
  scratch.defer(() => proxy.close());
  return `http://127.0.0.1:${(proxy.address() as AddressInfo).port}`;
}

test.skipIf(lacks('openssl'))(
  "an agent reaches the relay's own TLS through a proxy, with a private authority",
  async () => {
    const [relayHome, home, folder] = [scratch.folder(), scratch.folder(), scratch.folder()];
    const port = await freePort();
    const plain = await runRelay(relayHome, { port, log_level: 'warn' });
    await newClient(scratch, plain.url).accounts.claim({ secret: plain.secret!, ...ADA });
    for (const change of ['suspend', 'unsuspend']) await runJson(relayHome, ['relay', change, 'ada']);
    expect((await plain.stop()).stdout).not.toContain('"level"'); // At the default level, both are logged.
    const { authority, certificate, key } = issueCertificate(relayHome, 'relay.test');
    const { url } = await runRelay(relayHome, {
      port,
      public_url: `https://relay.test:${port}/`,
      tls: { certificate, key },
    });

    const proxy = await startProxy('relay.test', port);
    const proxied = {
      https_proxy: proxy,
      npm_config_https_proxy: proxy,
      no_proxy: '',
      NO_PROXY: '',
      npm_config_no_proxy: '',
    };
    const untrusting = { ...proxied, NANO_EMAIL: ADA.email, NANO_PASSWORD: PASSWORD };
    expect((await run(home, ['login', url], { env: untrusting })).stderr).toContain('NODE_EXTRA_CA_CERTS');

    const options = { env: { ...untrusting, NODE_EXTRA_CA_CERTS: authority } };
    const content = Buffer.alloc(3_000_000, 'nano');
    writeFileSync(path.join(folder, 'big.bin'), content);
    await runJson(home, ['login', url], options);
    await runJson(home, ['agent', 'pair'], options);
    startCommand(scratch, home, ['agent', 'run', '--search', 'lunr'], options);
    await expect
      .poll(async () => (await runJson(home, ['agent', 'list'], options))[0].online, { interval: 500 })
      .toBe(true);
    await runJson(home, ['agent', 'share', folder, '--name', 'Work'], options);
    await runJson(home, ['get', 'Work:big.bin', path.join(home, 'copy')], options);
    expect(readFileSync(path.join(home, 'copy')).equals(content)).toBe(true);
  },
);

test('verify accepts this build, and names a file that the relay has altered', async () => {
  const home = scratch.folder();
  const relay = await startDishonestRelay(scratch, (await startRelay(scratch)).url);
  const { hash } = JSON.parse(readFileSync('dist/app/build.json', 'utf8'));
  expect(await runJson(home, ['verify', relay.url])).toMatchObject({ hash });
  relay.interceptBodies((passing) => {
    if (passing.to === 'peer' && passing.path === '/sw.js') passing.body = Buffer.from('steal()');
  });
  expect(await run(home, ['verify', relay.url])).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/1 file: sw\.js\n$/),
  });
});
