import { InvalidArgumentError } from 'commander';
import { type Role, ROLES } from '../../../common/rooms/roles.ts';

const MINUTE_MS = 60_000;
const MINUTES = { minute: 1, hour: 60, day: 24 * 60, week: 7 * 24 * 60 };
const SIZE_PREFIXES = ['', 'k', 'm', 'g', 't'];

function plain(typed: string): string {
  return typed
    .normalize('NFKC')
    .replace(/\p{Cf}/gu, '')
    .replace(/\p{Pd}/gu, '-')
    .trim()
    .toLowerCase();
}

/** An option that is given twice adds up. */
export function parseRoles(typed: string, earlier: Role[] = []): Role[] {
  const roles = plain(typed)
    .split(/[\s,]+/)
    .filter(Boolean)
    .map((word) => {
      const role = ROLES.find((known) => known === word);
      if (role) return role;
      throw new InvalidArgumentError(`The roles are ${ROLES.join(', ')}.`);
    });
  return [...earlier, ...roles];
}

/** A span from now, the end of a day here, or a time. */
export function parseExpiry(typed: string): number {
  const text = plain(typed);
  const [, count, unit = ''] = /^(\d{1,6})\s*([a-z]+)$/.exec(text) ?? [];
  const minutes = Object.entries(MINUTES).find(([name]) => `${name}s`.startsWith(unit))?.[1];
  if (count && minutes) return Date.now() + Number(count) * minutes * MINUTE_MS;

  const [, day = '', clock = '23:59:59'] =
    /^(\d{4}-\d\d-\d\d)(?:[t ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?(?:z|[+-]\d\d:\d\d)?))?$/.exec(text) ?? [];
  const time = Date.parse(`${day}T${clock.toUpperCase()}`);
  // `Date` would take February 30 for a day in March.
  if (!Number.isNaN(time) && new Date(day).toISOString().startsWith(day)) return time;
  throw new InvalidArgumentError('Give a span such as 12h or 7d, or a date such as 2030-12-31.');
}

/** `2GB` counts in thousands, and `2GiB` in 1,024s. */
export function parseSize(typed: string): number {
  const [, amount, prefix = '', binary] = /^(\d+(?:\.\d+)?)\s*(?:([kmgt])(i)?)?b?$/.exec(plain(typed)) ?? [];
  const bytes = Math.round(Number(amount) * (binary ? 1024 : 1000) ** SIZE_PREFIXES.indexOf(prefix));
  if (Number.isSafeInteger(bytes) && bytes > 0) return bytes;
  throw new InvalidArgumentError('Give a size such as 500MB or 2GB.');
}
