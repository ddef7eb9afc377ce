import { afterEach, expect, test, vi } from 'vitest';
import { parseExpiry, parseRoles, parseSize } from './typed-values.ts';

afterEach(() => vi.useRealTimers());

test('an expiry is a span, a last day or a time', () => {
  vi.useFakeTimers({ now: 0 });
  expect(['90m', '12 Hours', ' ７d\r', '4w'].map((typed) => parseExpiry(typed) / 60_000)).toEqual([
    90, 720, 10_080, 40_320,
  ]);
  expect(parseExpiry('2030–12–31')).toBe(new Date(2030, 11, 31, 23, 59, 59).getTime());
  expect(parseExpiry('2030-12-31T17:00Z')).toBe(Date.UTC(2030, 11, 31, 17));
  for (const wrong of ['', '7', '3 months', '5ms', '30s', '2030-02-30', '31.12.2030', '-1d'])
    expect(() => parseExpiry(wrong), wrong).toThrow('Give a span');
});

test('a size counts in thousands, or with an i in 1,024s', () => {
  expect(['500', '1.5 kB', '2G', '2GiB'].map(parseSize)).toEqual([500, 1500, 2e9, 2 ** 31]);
  for (const wrong of ['', '0', '-1', '1,5GB', 'lots', '99999999TB'])
    expect(() => parseSize(wrong), wrong).toThrow('Give a size');
});

test('roles add up over several options', () => {
  expect(parseRoles('Share,\u00a0admin ', ['edit'])).toEqual(['edit', 'share', 'admin']);
  expect(() => parseRoles('owner')).toThrow('The roles are');
});
