import * as cborg from 'cborg';
import type * as z from 'zod';
import { NanoError } from '../errors.ts';

const ENCODING = { ...cborg.rfc8949EncodeOptions, ignoreUndefinedProperties: true };

const DECODING = {
  strict: true,
  rejectDuplicateMapKeys: true,
  allowIndefinite: false,
  allowNaN: false,
  allowInfinity: false,
};

/** Without a limit, each device's stack would set its own, and devices would disagree on what is well formed. */
const MAX_DEPTH = 64;

/** Deterministic CBOR (RFC 8949 section 4.2): the one encoding of all that is signed, hashed, sent or stored. */
export function encode(value: unknown): Uint8Array {
  return cborg.encode(value, ENCODING);
}

/** `what` names the thing in the error, as in "the relay's answer". */
export function decode<T>(schema: z.ZodType<T>, bytes: Uint8Array, what: string): T {
  let value: unknown;
  try {
    value = cborg.decode(bytes, DECODING);
  } catch (cause) {
    throw new NanoError('malformed', `Could not read ${what}: it is damaged.`, { cause });
  }
  if (isDeeperThan(MAX_DEPTH, value)) {
    throw new NanoError('malformed', `Could not read ${what}: it nests more than ${MAX_DEPTH} deep.`);
  }
  return validate(schema, value, what);
}

function isDeeperThan(depth: number, value: unknown): boolean {
  if (typeof value !== 'object' || value === null || value instanceof Uint8Array) return false;
  const items: unknown[] = Array.isArray(value) ? value : Object.values(value);
  return depth === 0 || items.some((item) => isDeeperThan(depth - 1, item));
}

export function validate<T>(schema: z.ZodType<T>, value: unknown, what: string): T {
  const result = schema.safeParse(value);
  if (result.success) return result.data;
  const [issue] = result.error.issues;
  const field = issue?.path.length ? ` (${issue.path.join('.').slice(0, 100)})` : '';
  const code = issue?.code === 'too_big' ? 'limit-exceeded' : 'malformed';
  throw new NanoError(code, `Could not accept ${what}${field}: ${issue?.message}`, { cause: result.error });
}
