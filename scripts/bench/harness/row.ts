import type { Scratch } from '../../../e2e/support/scratch.ts';

/** Rows on scale compare a size with its tenth. Time and memory may grow no faster. */
export const GROWTH = 10;

/** What a row gets. Whatever it starts goes on `scratch`, which is disposed after the row. */
export interface Bench {
  /** Small sizes, to try the benchmark itself. The figures then mean little. */
  quick: boolean;
  runs: number;
  scratch: Scratch;
  /** Progress, on standard error. */
  note(line: string): void;
}

/** One value for each run. */
export interface Series {
  name: string;
  values: number[];
}

/** Judged on medians. The ratio is ours to the peer's, run by run. */
export interface Target {
  text: string;
  met(medians: { ours: number; peer: number; ratio: number }): boolean;
}

/** One line of the table. */
export interface Measurement {
  work: string;
  unit: string;
  ours: number[];
  /** Measured in turn with ours, so that both see the same machine. */
  peer?: Series;
  /** Without one, the figure is only reported. */
  target?: Target;
  /** Anything else that a reader should know. */
  remark?: string;
}

/** A set-up, and the lines that are measured on it. It throws if any bytes or results are wrong. */
export interface Row {
  /** What the command line selects it by. */
  name: string;
  measure(bench: Bench): AsyncGenerator<Measurement>;
}

export function ratioAtLeast(least: number): Target {
  return { text: `ratio ≥ ${least}`, met: ({ ratio }) => ratio >= least };
}

export function ratioAtMost(most: number): Target {
  return { text: `ratio ≤ ${most}`, met: ({ ratio }) => ratio <= most };
}

export function atMost(most: number, unit: string): Target {
  return { text: `≤ ${most} ${unit}`, met: ({ ours }) => ours <= most };
}

export function both(first: Target, second: Target): Target {
  return {
    text: `${first.text}, ${second.text}`,
    met: (medians) => first.met(medians) && second.met(medians),
  };
}

/** Runs every step once in each run, in the order given, and collects their values by name. */
export async function inTurn<Name extends string>(
  { runs }: Pick<Bench, 'runs'>,
  steps: Record<Name, (run: number) => Promise<number>>,
): Promise<Record<Name, number[]>> {
  const names = Object.keys(steps) as Name[];
  const values = Object.fromEntries(names.map((name) => [name, [] as number[]])) as Record<Name, number[]>;
  for (let run = 0; run < runs; run++) {
    for (const name of names) values[name].push(await steps[name](run));
  }
  return values;
}

export async function seconds(work: () => Promise<unknown>): Promise<number> {
  const start = performance.now();
  await work();
  return (performance.now() - start) / 1000;
}
