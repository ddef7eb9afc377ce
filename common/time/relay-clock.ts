import * as z from 'zod';
import type { RelayConnection } from '../connection/relay-connection.ts';
import { emptySchema, timeSchema } from '../encoding/schemas.ts';
import { defineCall } from '../rpc/call.ts';
import { formatDuration } from '../wording/amounts.ts';

/** Clocks that differ by less agree well enough. */
export const CLOCK_TOLERANCE_MS = 10 * 60_000;

export const timeCall = defineCall('connection.time', emptySchema, z.object({ time: timeSchema }));

/** The relay may lie, so its time must never be what lets anyone in. */
export async function relayTime(connection: Pick<RelayConnection, 'call'>): Promise<number> {
  return (await connection.call(timeCall, {})).time;
}

/** A sentence, unless the relay's clock and this one agree. Nobody here can tell which of them is wrong. */
export function clockDisagreement(relaysTime: number): string | undefined {
  const lead = Date.now() - relaysTime;
  if (Math.abs(lead) <= CLOCK_TOLERANCE_MS) return undefined;
  const side = lead > 0 ? 'ahead of' : 'behind';
  return `This device’s clock is ${formatDuration(Math.abs(lead))} ${side} the relay’s.`;
}
