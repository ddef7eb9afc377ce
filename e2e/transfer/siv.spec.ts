import { aessiv } from '@noble/ciphers/aes.js';
import { expect, test } from '@playwright/test';
import { build } from 'esbuild';
import { RFC_5297_VECTORS } from './rfc-5297.ts';
import { noise } from './support.ts';

const hex = (bytes: Uint8Array) => Buffer.from(bytes).toString('hex');

const PAGE_SCRIPT = `
  import { bytesToHex, hexToBytes } from '@noble/hashes/utils.js';
  import { Siv } from '../../common/bulk/siv.ts';

  globalThis.agrees = async ({ key, associated, plaintext, sealed }) => {
    const siv = await Siv.create(hexToBytes(key));
    const items = associated.map(hexToBytes);
    return (
      bytesToHex(await siv.seal(items, hexToBytes(plaintext))) === sealed &&
      bytesToHex(await siv.open(items, hexToBytes(sealed))) === plaintext
    );
  };`;

function generated(length: number) {
  const key = noise(64, `key ${length}`);
  const associated = Array.from({ length: length % 4 }, (_, item) => noise((length * 7 + item) % 50, item));
  const plaintext = noise(length, length);
  const sealed = hex(aessiv(key, ...associated).encrypt(plaintext));
  return {
    name: `${length} bytes`,
    key: hex(key),
    associated: associated.map(hex),
    plaintext: hex(plaintext),
    sealed,
  };
}

test("AES-SIV from WebCrypto equals noble's and gives the values of RFC 5297", async ({ page }) => {
  const stdin = { contents: PAGE_SCRIPT, resolveDir: import.meta.dirname };
  const { outputFiles } = await build({ stdin, bundle: true, platform: 'browser', write: false });
  // WebCrypto needs a secure context, which localhost is. The request never leaves the browser.
  await page.route('http://localhost/', (route) => route.fulfill({ contentType: 'text/html', body: '' }));
  await page.goto('http://localhost/');
  await page.addScriptTag({ content: outputFiles[0]!.text });
  expect(outputFiles[0]!.text).toContain('crypto.subtle.encrypt');

  const lengths = [...Array(320).keys(), 4095, 4096, 65_537, 262_143, 262_144];
  const disagreeing = await page.evaluate(
    async (cases) => {
      const { agrees } = globalThis as unknown as { agrees(vector: unknown): Promise<boolean> };
      const results = await Promise.all(cases.map(agrees));
      return cases.filter((_, index) => !results[index]).map(({ name }) => name);
    },
    [...RFC_5297_VECTORS, ...lengths.map(generated)],
  );
  expect(disagreeing).toEqual([]);
});
