import { expect, test } from 'vitest';
import { Speedometer, summarize } from './summary.ts';
import type { Transfer, TransferState } from './transfer.ts';

function transfer(state: TransferState, bytes: number, direction = 'upload') {
  return { direction, status: { state, bytes, size: 1000 } } as Transfer;
}

test('time left follows the recent speed, and starts over when work is added', () => {
  const speedometer = new Speedometer();
  expect(speedometer.timeLeft(10_000, 0)).toBeUndefined();
  expect(speedometer.timeLeft(8_000, 2_000)).toBe(8_000);
  expect(speedometer.timeLeft(50_000, 3_000)).toBeUndefined();
  expect(speedometer.timeLeft(50_000, 9_000)).toBeUndefined();
});

test.each([
  [[transfer('done', 1000), transfer('running', 500)], '1 upload in progress', 0.75],
  [[transfer('queued', 0), transfer('running', 0, 'download')], '2 transfers in progress', 0],
  [[transfer('waiting', 0), transfer('queued', 0)], '2 uploads waiting', 0],
  [[transfer('paused', 100), transfer('cancelled', 0)], '1 upload paused', 0.1],
  [[transfer('done', 1000), transfer('failed', 0)], '1 upload failed', undefined],
  [[transfer('done', 1000, 'download'), transfer('cancelled', 0)], '1 download complete', undefined],
])('summary %#', (transfers, title, fraction) => {
  const summary = summarize(transfers, new Speedometer());
  expect([summary.title, summary.fraction]).toEqual([title, fraction]);
});
