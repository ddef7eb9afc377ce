import * as z from 'zod';

/** A SHA-256 hash, or 32 random bytes, in lower-case base32. */
export type Id = string;

export const idSchema = z.string().regex(/^[a-z2-7]{51}[aq]$/, 'not an id');

/** Milliseconds since 1970. */
export const timeSchema = z.int();

export const countSchema = z.int().nonnegative();

const anyBytes = z.custom<Uint8Array>((value) => value instanceof Uint8Array, 'expected bytes');

export function bytesOf(length: number): z.ZodType<Uint8Array> {
  return anyBytes.refine((bytes) => bytes.length === length, `expected ${length} bytes`);
}

export function bytesUpTo(maximum: number): z.ZodType<Uint8Array> {
  return anyBytes.check(z.maxLength(maximum, `the limit is ${maximum} bytes`));
}

/** The parameters or result of a call that has none. An object, so that fields can be added. */
export const emptySchema = z.object({});
