import { authHashOf } from '../../common/accounts/account-keys.ts';
import type { Lock } from '../../common/accounts/schemas.ts';
import { hashId, SECRET_BYTES } from '../../common/crypto/suite.ts';
import { equalBytes } from '../../common/encoding/bytes.ts';
import type { Id } from '../../common/encoding/schemas.ts';
import type { Table } from '../../common/store/table.ts';
import { CLOCK_TOLERANCE_MS } from '../../common/time/relay-clock.ts';

export const MINUTE_MS = 60_000;
export const DAY_MS = 24 * 60 * MINUTE_MS;

/** Tokens are stored and compared by their hash, so that neither a backup nor timing gives one away. */
export function tokenHash(token: string | Uint8Array): Id {
  return hashId('account/token-hash', token);
}

/** Does the same work when there is no lock. */
export function opens(authKey: Uint8Array, lock: Lock | undefined): boolean {
  return equalBytes(authHashOf(authKey), lock?.authHash ?? new Uint8Array(SECRET_BYTES));
}

/** What has far more than its lifetime left was issued while the clock was ahead, and must not last until then. */
export function isUnexpired(expires: number, lifetime: number): boolean {
  const left = expires - Date.now();
  return left > 0 && left <= lifetime + CLOCK_TOLERANCE_MS;
}

export async function getUnexpired<T extends { expires: number }>(
  table: Table<T>,
  key: string,
  lifetime: number,
): Promise<T | undefined> {
  const record = await table.get(key);
  return record && isUnexpired(record.expires, lifetime) ? record : undefined;
}

export async function deleteExpired<T extends { expires: number }>(
  table: Table<T>,
  lifetime: number,
): Promise<void> {
  for (const [key, { expires }] of await table.entries()) {
    if (!isUnexpired(expires, lifetime)) await table.delete(key);
  }
}
