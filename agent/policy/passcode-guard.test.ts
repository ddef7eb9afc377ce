import { afterEach, expect, test, vi } from 'vitest';
import { MemoryStore } from '../../common/store/memory-store.ts';
import { PasscodeGuard } from './passcode-guard.ts';
import { hashPasscode } from './passcode-hash.ts';

const HOUR_MS = 3_600_000;
const hash = await hashPasscode('246 810');
const outcome = (check: Promise<void>) =>
  check.then(
    () => 'ok',
    (error) => error.code,
  );

afterEach(() => vi.useRealTimers());

test.each(['1234', 'abcdef', '', '1'.repeat(65)])('%j cannot be a passcode', async (passcode) => {
  await expect(hashPasscode(passcode)).rejects.toThrow('5 to 64 digits');
});

test('the same digits pass however a keyboard or a paste delivers them', async () => {
  const guard = new PasscodeGuard(new MemoryStore());
  for (const typed of ['246810', ' 24-68–10\n', '２４６８１０', '٢٤٦٨١٠', '२४६८१०', '\u200e246\u00a0810']) {
    expect(await outcome(guard.check(hash, typed))).toBe('ok');
  }
  expect(await outcome(guard.check(hash, ' '))).toBe('needs-passcode');
});

test('wrong passcodes slow down and then lock, across restarts, until cleared', async () => {
  vi.useFakeTimers({ toFake: ['Date'] });
  const store = new MemoryStore();
  const attempt = (passcode: string) => outcome(new PasscodeGuard(store).check(hash, passcode));
  const guard = new PasscodeGuard(store);
  const atOnce = await Promise.all(Array.from({ length: 5 }, () => outcome(guard.check(hash, '11111'))));
  expect(atOnce).toEqual([
    'wrong-passcode',
    'wrong-passcode',
    'wrong-passcode',
    'rate-limited',
    'rate-limited',
  ]);
  expect(await attempt('246810')).toBe('rate-limited');

  const later = [];
  for (let count = 4; count <= 10; count++) {
    vi.advanceTimersByTime(HOUR_MS);
    later.push(await attempt('11111'));
  }
  expect(later).toEqual([...Array(6).fill('wrong-passcode'), 'locked']);
  vi.advanceTimersByTime(1000 * HOUR_MS);
  expect(await attempt('246810')).toBe('locked');
  await guard.clear();
  expect(await attempt('246810')).toBe('ok');
});
