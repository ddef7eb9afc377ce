import { stretchPassword } from '../crypto/password.ts';
import { deriveKey, hash, hashId } from '../crypto/suite.ts';
import { concatBytes, equalBytes, fromBase32, randomBytes, toBase32 } from '../encoding/bytes.ts';
import type { Id } from '../encoding/schemas.ts';
import { NanoError } from '../errors.ts';
import { MAX_LINK_PASSWORD_LENGTH } from '../rooms/limits.ts';

const VERSION = 1;
const ID_BYTES = 32;
const SECRET_BYTES = 20;
const CHECKSUM_BYTES = 4;
const TOKEN_BYTES = 2 + 2 * ID_BYTES + SECRET_BYTES + CHECKSUM_BYTES;

/** In the order of their codes. */
const PURPOSES = ['link', 'link-with-password', 'invitation'] as const;

/** What the fragment of a link or an invitation holds. */
export interface Token {
  purpose: (typeof PURPOSES)[number];
  room: Id;
  owner: Id;
  secret: Uint8Array;
}

export function newToken(purpose: Token['purpose'], room: Id, owner: Id): Token {
  return { purpose, room, owner, secret: randomBytes(SECRET_BYTES) };
}

/** `version | purpose | room | owner | secret | checksum`, in base32. */
export function formatToken({ purpose, room, owner, secret }: Token): string {
  const head = Uint8Array.of(VERSION, PURPOSES.indexOf(purpose));
  const content = concatBytes(head, fromBase32(room), fromBase32(owner), secret);
  return toBase32(concatBytes(content, checksumOf(content)));
}

/** Takes the token or its whole URL, also as a mail program wraps it or a sentence ends it. */
export function parseToken(typed: string): Token {
  const compact = typed.normalize('NFKC').replace(/[\s\p{Cf}]|%20|%0[ad]/giu, '');
  const text = /(?:^|(?:#|%23)\/(?:link|join)\/)([a-z2-7]+)(?:[^a-z\d]*$|[/?])/i.exec(compact)?.[1] ?? '';
  const bytes = fromBase32(text.length % 8 === 0 ? text : '');
  const content = bytes.subarray(0, -CHECKSUM_BYTES);
  if (!equalBytes(checksumOf(content), bytes.subarray(-CHECKSUM_BYTES))) {
    throw new NanoError(
      'malformed',
      'This link is incomplete or mistyped. Copy all of it, or ask for it again.',
    );
  }
  const purpose = PURPOSES[bytes[1] ?? -1];
  if (bytes[0] !== VERSION || !purpose || bytes.length !== TOKEN_BYTES) {
    throw new NanoError('version-mismatch', 'This link was made by a newer Nano. Update to open it.');
  }
  const idAt = (start: number): Id => toBase32(content.subarray(start, start + ID_BYTES));
  return { purpose, room: idAt(2), owner: idAt(2 + ID_BYTES), secret: content.slice(-SECRET_BYTES) };
}

export function urlOf(publicUrl: string, token: Token): string {
  return `${publicUrl}#/${token.purpose === 'invitation' ? 'join' : 'link'}/${formatToken(token)}`;
}

/** Lets the relay find a link without its password, and so tell a wrong password from a wrong link. */
export function locatorOf({ secret }: Token): Id {
  return hashId('link/locator', secret);
}

/** The root of a link's or an invitation's keys. */
export async function seedOf({ purpose, room, owner, secret }: Token, password = ''): Promise<Uint8Array> {
  if (purpose === 'invitation') return deriveKey(secret, 'invitation/keys', { room, owner });
  if (purpose === 'link') return deriveKey(secret, 'link/keys', { room, owner });
  // Such a password is passed on in a message, and is pasted with whatever surrounds it.
  const trimmed = password.trim();
  if (trimmed === '') throw new NanoError('needs-password', 'This link needs a password.');
  if (trimmed.length > MAX_LINK_PASSWORD_LENGTH) {
    throw new NanoError(
      'limit-exceeded',
      `A link’s password can have at most ${MAX_LINK_PASSWORD_LENGTH} characters.`,
    );
  }
  const stretched = await stretchPassword(trimmed, hash('link/password-salt', secret));
  return deriveKey(concatBytes(secret, stretched), 'link/keys', { room, owner });
}

function checksumOf(content: Uint8Array): Uint8Array {
  return hash('link/checksum', content).subarray(0, CHECKSUM_BYTES);
}
