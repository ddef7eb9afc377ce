import { once } from 'node:events';
import { afterEach, expect, test } from 'vitest';
import { WebSocket } from 'ws';
import { CBOR_TYPE, MAX_FRAME_BYTES, SOCKET_PATH } from '../../common/connection/messages.ts';
import { encode } from '../../common/encoding/cbor.ts';
import { signInDevice, signUp } from '../../e2e/support/accounts.ts';
import { NOW } from '../../e2e/support/chat.ts';
import { startDishonestRelay } from '../../e2e/support/dishonest-relay.ts';
import { startRelay, type TestRelay } from '../../e2e/support/relay.ts';
import { Scratch } from '../../e2e/support/scratch.ts';

const scratch = new Scratch();
afterEach(() => scratch.dispose());

const at = ({ config }: TestRelay, path: string) => `http://127.0.0.1:${config.port}/${path}`;

function askInfo(relay: TestRelay, headers = {}, body: Uint8Array = encode({})) {
  const request = { method: 'POST', body, headers: { 'content-type': CBOR_TYPE, ...headers } };
  return fetch(at(relay, 'api/v1/call/accounts.relay-info'), request);
}

/** `ended` resolves to all that the relay said before it closed the socket. */
function openSocket(relay: TestRelay, origin?: string) {
  const socket = new WebSocket(at(relay, SOCKET_PATH), { origin }).on('error', () => undefined);
  let heard = '';
  socket.on('message', (data) => (heard += data));
  scratch.defer(() => socket.terminate());
  return { socket, greeted: once(socket, 'message'), ended: once(socket, 'close').then(() => heard) };
}

test('the app is served under a strict policy, with the sub-path passed on or stripped', async () => {
  const relay = await startRelay(scratch, { public_url: 'https://example.org/nano' });
  expect(relay.url).toBe('https://example.org/nano/');
  for (const path of ['nano/', '', 'nano']) {
    const page = await fetch(at(relay, path));
    expect(await page.text()).toContain('<nano-app>');
    expect(page.headers.get('content-security-policy')).toContain("default-src 'self'");
    expect(page.headers.get('strict-transport-security')).toContain('max-age');
  }
  for (const path of ['..%2f..%2fpackage.json', '%00', 'missing'])
    expect((await fetch(at(relay, path))).status).toBe(404);
});

test('health and About answer anyone; metrics only this computer, or the token', async () => {
  const open = await startRelay(scratch);
  await signUp(scratch, open, 'ada');
  expect(await (await fetch(at(open, 'health'))).json()).toMatchObject({ status: 'ok' });
  expect(await (await fetch(at(open, 'api/v1/about'))).json()).toMatchObject({
    registration: 'open',
    tls: 'none',
  });
  expect(await (await fetch(at(open, 'metrics'))).text()).toContain('nano_connections{kind="account"} 1');
  expect((await fetch(at(open, 'metrics'), { headers: { 'x-forwarded-for': '192.0.2.1' } })).status).toBe(
    403,
  );

  const metrics_token = 'sixteen-letters!';
  const guarded = await startRelay(scratch, { metrics_token });
  expect((await fetch(at(guarded, 'metrics'))).status).toBe(403);
  expect(
    (await fetch(at(guarded, 'metrics'), { headers: { authorization: `Bearer ${metrics_token}` } })).status,
  ).toBe(200);
});

test.each([
  [['loopback'], [200, 429, 200]],
  [[], [200, 429, 429]],
])('with trusted_proxies %j, calls_per_address counts as %j', async (trusted_proxies, statuses) => {
  const relay = await startRelay(scratch, { trusted_proxies, rate_limits: { calls_per_address: 1 } });
  const answers = [];
  for (const claimed of ['192.0.2.1', '192.0.2.7, 192.0.2.1', '192.0.2.2']) {
    answers.push((await askInfo(relay, { 'x-forwarded-for': claimed })).status);
  }
  expect(answers).toEqual(statuses);
});

test('the addresses of one IPv6 network count as one', async () => {
  const relay = await startRelay(scratch, {
    trusted_proxies: ['loopback'],
    rate_limits: { calls_per_address: 1 },
  });
  const answers = [];
  for (const claimed of ['2001:db8::1', '2001:db8::2', '2001:db8:0:1::1']) {
    answers.push((await askInfo(relay, { 'x-forwarded-for': claimed })).status);
  }
  expect(answers).toEqual([200, 429, 200]);
});

test('an oversized, damaged or cross-site call is refused with the reason', async () => {
  const relay = await startRelay(scratch);
  expect(await (await askInfo(relay, {}, new Uint8Array(70_000))).text()).toContain('limit of 65536 bytes');
  expect(await (await askInfo(relay, {}, Uint8Array.of(0xff))).text()).toContain('damaged');
  expect(await (await askInfo(relay, { 'content-type': 'text/plain' })).text()).toContain(CBOR_TYPE);
});

test("a socket ends for another site's origin, a bad or oversized frame, or one connection too many", async () => {
  const relay = await startRelay(scratch, { rate_limits: { connections_per_address: 2 } });
  expect(await openSocket(relay, 'https://example.org').ended).toBe('');
  const [first, second] = [openSocket(relay), openSocket(relay)];
  await Promise.all([first.greeted, second.greeted]);
  expect(await openSocket(relay).ended).toContain('2 from one address');
  first.socket.send(Uint8Array.of(0xff));
  expect(await first.ended).toContain('damaged');
  second.socket.send(new Uint8Array(MAX_FRAME_BYTES + 1));
  await second.ended;
  await expect.poll(() => relay.relay.peers.count).toBe(0);
});

test('messages_per_account refuses further messages by name', async () => {
  const relay = await startRelay(scratch, { rate_limits: { messages_per_account: 1 } });
  const { client } = await signUp(scratch, relay, 'ada');
  const chat = { kind: 'room', id: (await client.rooms.create({ name: 'Talk' })).id } as const;
  await client.chat.send(chat, { text: 'One' }, NOW);
  await expect(client.chat.send(chat, { text: 'Two' }, NOW)).rejects.toThrow('At most 1 messages a minute');
});

test('a relay of another protocol version is named, with which side to update', async () => {
  const relay = await startRelay(scratch);
  const user = await signUp(scratch, relay, 'ada');
  const newer = await startDishonestRelay(scratch, relay.url);
  newer.intercept(
    ({ name, value }) =>
      name === 'connection.hello' && Object.assign(value, { protocols: [2], productVersion: '9.0.0' }),
  );
  await expect(signInDevice(scratch, newer, user)).rejects.toThrow(/runs Nano 9\.0\.0.*Update Nano here/);
});
