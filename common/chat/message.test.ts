import { readFileSync } from 'node:fs';
import { bytesToHex } from '@noble/hashes/utils.js';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { createIdentity } from '../crypto/identity.ts';
import { toBase32 } from '../encoding/bytes.ts';
import { decode, encode } from '../encoding/cbor.ts';
import { NanoError } from '../errors.ts';
import { dialogueId, isAuthentic, messageId, messageSchema, readBody, writeMessage } from './message.ts';

const filled = (byte: number) => new Uint8Array(32).fill(byte);
const author = createIdentity({ signing: filled(1), box: filled(2) });
const secret = filled(3);
const [room, key] = [toBase32(filled(4)), toBase32(filled(5))];
const draft = {
  conversation: room,
  index: 0,
  key,
  time: 1_800_000_000_000,
  heads: [room],
  epoch: room,
  kind: 'post' as const,
};

test('any text survives writing, the wire and reading', () => {
  const property = fc.property(fc.string({ unit: 'grapheme' }), (text) => {
    const message = decode(messageSchema, encode(writeMessage(author, draft, secret, { text })), 'it');
    expect(isAuthentic(message, author.bundle)).toBe(true);
    expect(readBody(message.header, message.body!, secret)).toEqual({ text });
  });
  fc.assert(property, { numRuns: 25 });
});

test('a changed byte gives a typed error or a message that is not authentic', () => {
  const bytes = encode(writeMessage(author, draft, secret, { text: 'Hello' }));
  const property = fc.property(fc.nat(bytes.length - 1), fc.integer({ min: 1, max: 255 }), (at, flip) => {
    try {
      const message = decode(messageSchema, bytes.with(at, bytes[at] ^ flip), 'it');
      return !message.body || !isAuthentic(message, author.bundle);
    } catch (error) {
      return error instanceof NanoError;
    }
  });
  fc.assert(property, { numRuns: 200 });
});

test("a body does not open under another author's name", () => {
  const { header, body } = writeMessage(author, draft, secret, { text: 'Mine' });
  expect(() => readBody({ ...header, author: key }, body!, secret)).toThrow('decrypted');
});

test('the vectors in the protocol document', () => {
  const deletion = writeMessage(
    author,
    { ...draft, kind: 'delete', index: 1, previous: key, target: { index: 0, id: key } },
    secret,
  );
  const page = readFileSync('docs/protocol/chat.md', 'utf8');
  for (const vector of [dialogueId(key, room), messageId(deletion.header), bytesToHex(deletion.signature)]) {
    expect(page).toContain(vector);
  }
});
