import { readFileSync } from 'node:fs';
import os from 'node:os';

/** In the first line of `/proc/stat`. The columns before it are all other uses of the processors. */
const STEAL_COLUMN = 7;

export function describeMachine(): string {
  const cores = `${os.availableParallelism()} cores of ${os.cpus()[0]?.model.trim()}`;
  const memory = `${Math.round(os.totalmem() / 2 ** 30)} GiB`;
  return `${cores}, ${memory}, ${os.type()} ${os.release()}, Node ${process.versions.node}`;
}

/** Gives a function that says what share of the processors' time since now a virtual machine's host has withheld. */
export function watchStolenPercent(): () => number {
  const before = processorTicks();
  return () => {
    const { stolen, all } = processorTicks();
    return Math.round((100 * (stolen - before.stolen)) / Math.max(1, all - before.all));
  };
}

function processorTicks(): { stolen: number; all: number } {
  const columns = process.platform === 'linux' ? readFileSync('/proc/stat', 'utf8').split(/\s+/) : [];
  const ticks = columns.slice(1, STEAL_COLUMN + 2).map(Number);
  return { stolen: ticks[STEAL_COLUMN] ?? 0, all: ticks.reduce((sum, count) => sum + count, 0) };
}
