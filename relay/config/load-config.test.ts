import { readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { Scratch } from '../../e2e/support/scratch.ts';
import { loadRelayConfig } from './load-config.ts';
import { relaySettingsSchema } from './relay-config.ts';

const scratch = new Scratch();
const folder = scratch.folder();
afterAll(() => scratch.dispose());

function load(file: string | Buffer, environment = {}, flags = {}) {
  writeFileSync(path.join(folder, 'relay.yml'), file);
  return loadRelayConfig(folder, flags, environment);
}

test('without a file the relay is on loopback, by invitation, and without licences', async () => {
  const config = await loadRelayConfig(scratch.folder(), {}, {});
  expect(config).toMatchObject({ host: '127.0.0.1', port: 8420, registration: 'invite', licences: false });
});

test('flags win over the environment, which wins over the file', async () => {
  const environment = {
    NANO_RELAY_PORT: '2',
    NANO_RELAY_HOST: '::1',
    NANO_RELAY_LICENCES: 'yes',
    NANO_RELAY_SMTP_URL: 'smtps://mail.example.org',
    NANO_RELAY_TRUSTED_PROXIES: 'loopback, 10.0.0.0/8',
    NANO_RELAY_RATE_LIMITS_MAILS_PER_ADDRESS: '7',
  };
  const file =
    'port: 1\nhost: a\nregistration: open\nsmtp:\n  from: nano@example.org\ntls: {certificate: a.pem, key: b.pem}';
  expect(await load(file, environment, { port: 3, host: undefined })).toMatchObject({
    port: 3,
    host: '::1',
    registration: 'open',
    licences: true,
    smtp: { url: 'smtps://mail.example.org', from: 'nano@example.org' },
    trusted_proxies: ['loopback', '10.0.0.0/8'],
    rate_limits: { mails_per_address: 7, mails_per_recipient: 10 },
    tls: { key: path.join(folder, 'b.pem') },
  });
});

test('a file saved on Windows gives the same result', async () => {
  const clean = 'port: 9000\nsmtp:\n  url: smtp://localhost\n  from: Büro <b@example.org>\n';
  const expected = await load(clean);
  const windows = `\ufeff${clean.replaceAll('\n', '\r\n')}`;
  for (const encoding of ['utf8', 'utf16le'] as const)
    expect(await load(Buffer.from(windows, encoding))).toEqual(expected);
});

test.each([
  ['port: 1\nregistration: maybe', {}, /relay\.yml, line 2: .*invite.*open.*closed/],
  ['\n\nprot: 1', {}, /relay\.yml, line 3: .*prot/],
  ['trusted_proxies:\n  - loopback\n  - nginx', {}, /line 3: .*IP address/],
  ['public_url: nano.example.org', {}, /line 1: .*https:\/\//],
  ['smtp:\n  url: smtp://localhost', {}, /relay\.yml: .*smtp\.from/],
  ['', { NANO_RELAY_PORT: 'eighty' }, /^NANO_RELAY_PORT: /],
])('a wrong setting names where it is: %j', async (file, environment, message) => {
  await expect(load(file, environment)).rejects.toThrow(message);
});

test('the reference page has every key', () => {
  const page = readFileSync('docs/configuration/relay.md', 'utf8');
  const { rate_limits } = relaySettingsSchema.parse({});
  const keys = [
    ...Object.keys(relaySettingsSchema.shape),
    ...Object.keys(rate_limits).map((key) => `rate_limits.${key}`),
  ];
  expect(keys.filter((key) => !page.includes(`| \`${key}`))).toEqual([]);
});
