import { expect, test } from 'vitest';
import { readRelayAddress } from './relay-address.ts';

test.each([
  ['nano.example.org', 'https://nano.example.org/'],
  [' <HTTPS://Example.org/nano>\n', 'https://example.org/nano/'],
  ['https://example.org/nano/index.html?from=mail#/settings', 'https://example.org/nano/'],
  ['localhost:8420', 'http://localhost:8420/'],
  ['localhost.example.org', 'https://localhost.example.org/'],
])('%j is the relay at %s', (typed, url) => {
  expect(readRelayAddress(typed).url).toBe(url);
});

test("a link's page and token are read", () => {
  expect(readRelayAddress('https://example.org/#/confirm/abc')).toMatchObject({
    page: 'confirm',
    token: 'abc',
  });
});

test.each(['', 'ftp://example.org', 'maria@example.org', 'two words'])('%j is refused', (typed) => {
  expect(() => readRelayAddress(typed)).toThrow("not a relay's address");
});
