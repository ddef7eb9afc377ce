import { counted, formatDuration, formatSize } from '../../common/wording/amounts.ts';
import { isOver, type Transfer, type TransferState } from './transfer.ts';

/** Speed is averaged over this long, and not shown before it has been measured for a while. */
const WINDOW_MS = 10_000;
const SETTLED_MS = 1_500;
const MOST_NAMED = 8;

/** Estimates the time left from the recent speed. */
export class Speedometer {
  private samples: { time: number; left: number }[] = [];

  /** `left` is in bytes. Nothing, while there is no steady progress to judge by. */
  timeLeft(left: number, time: number = performance.now()): number | undefined {
    if (left > (this.samples.at(-1)?.left ?? 0)) this.samples = []; // More work came, or a transfer restarted.
    this.samples = [...this.samples.filter((sample) => time - sample.time <= WINDOW_MS), { time, left }];
    const [first = { time, left }] = this.samples;
    if (time - first.time < SETTLED_MS || first.left === left) return undefined;
    return (left * (time - first.time)) / (first.left - left);
  }
}

export interface Summary {
  title: string;
  detail: string;
  /** From 0 to 1, while anything is unfinished. */
  fraction?: number;
}

export function summarize(transfers: Transfer[], speedometer: Speedometer): Summary {
  const inState = (...states: TransferState[]): Transfer[] =>
    transfers.filter(({ status }) => states.includes(status.state));
  const [active, done, failed] = [inState('running', 'queued'), inState('done'), inState('failed')];
  const open = transfers.filter((transfer) => !isOver(transfer));
  if (open.length === 0) {
    if (failed.length > 0) return { title: `${amount(failed)} failed`, detail: `${done.length} complete` };
    const title = done.length > 0 ? `${amount(done)} complete` : `${amount(transfers)} cancelled`;
    const names = done.slice(-MOST_NAMED).map(({ name }) => name);
    return { title, detail: names.reverse().join(', ') };
  }

  const size = sum([...open, ...done], 'size');
  const bytes = sum([...open, ...done], 'bytes');
  const fraction = size > 0 ? bytes / size : 0;
  const detail = `${formatSize(bytes)} of ${formatSize(size)}`;
  if (inState('running').length === 0 && inState('waiting').length > 0) {
    return { title: `${amount(inState('waiting', 'queued'))} waiting`, detail, fraction };
  }
  if (active.length === 0) return { title: `${amount(open)} paused`, detail, fraction };
  const left = speedometer.timeLeft(sum(active, 'size') - sum(active, 'bytes'));
  return {
    title: `${amount(active)} in progress`,
    detail: left === undefined ? detail : `${detail} · ${formatDuration(left)} left`,
    fraction,
  };
}

function amount(transfers: Transfer[]): string {
  const [direction = 'transfer', other] = new Set(transfers.map((transfer) => transfer.direction));
  return counted(transfers.length, other ? 'transfer' : direction);
}

function sum(transfers: Transfer[], field: 'bytes' | 'size'): number {
  return transfers.reduce((total, { status }) => total + (status[field] ?? status.bytes), 0);
}
