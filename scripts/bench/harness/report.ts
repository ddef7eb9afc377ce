import type { Measurement } from './row.ts';

interface Spread {
  median: number;
  min: number;
  max: number;
}

export interface Result {
  row: string;
  work: string;
  unit: string;
  ours: Spread & { values: number[] };
  peer?: Spread & { name: string; values: number[] };
  ratio?: Spread;
  target?: string;
  met?: boolean;
  remark?: string;
}

function spreadOf(values: number[]): Spread {
  const sorted = values.toSorted((a, b) => a - b);
  const middle = sorted.slice(Math.ceil(sorted.length / 2) - 1, Math.floor(sorted.length / 2) + 1);
  const median = middle.reduce((sum, value) => sum + value, 0) / middle.length;
  return { median, min: Math.min(...values), max: Math.max(...values) };
}

export function judge(
  row: string,
  { work, unit, ours: values, peer: series, target, remark }: Measurement,
): Result {
  const ours = { ...spreadOf(values), values };
  const peer = series && { ...series, ...spreadOf(series.values) };
  const ratio = series && spreadOf(values.map((value, run) => value / (series.values[run] ?? NaN)));
  const met = target?.met({ ours: ours.median, peer: peer?.median ?? NaN, ratio: ratio?.median ?? NaN });
  return { row, work, unit, ours, peer, ratio, target: target?.text, met, remark };
}

function figure(value: number): string {
  return String(Math.abs(value) >= 1000 ? Math.round(value) : Number(value.toPrecision(3)));
}

function withSpread({ median, min, max }: Spread, unit = ''): string {
  const middle = `${figure(median)} ${unit}`.trim();
  return min === max ? middle : `${middle} (${figure(min)} to ${figure(max)})`;
}

export function cellsOf({ work, unit, ours, peer, ratio, target, met }: Result): string[] {
  const beside = peer ? `${peer.name}: ${withSpread(peer, unit)}` : '';
  return [
    work,
    withSpread(ours, unit),
    beside,
    ratio ? withSpread(ratio) : '',
    ...(target ? [target, met ? 'met' : 'MISSED'] : ['', '']),
  ];
}

/** A Markdown table, with the remarks below it. */
export function tableOf(results: Result[]): string {
  const head = ['Work', 'Nano', 'Beside', 'Ratio', 'Target', 'Result'];
  const rows = results.map(cellsOf);
  const widths = head.map((title, column) =>
    Math.max(title.length, ...rows.map((row) => row[column]?.length ?? 0)),
  );
  const line = (cells: string[]): string =>
    `| ${cells.map((cell, column) => cell.padEnd(widths[column] ?? 0)).join(' | ')} |`;
  const remarks = results.flatMap(({ work, remark }) => (remark ? [`- ${work}: ${remark}`] : []));
  return [line(head), line(widths.map((width) => '-'.repeat(width))), ...rows.map(line), '', ...remarks].join(
    '\n',
  );
}
