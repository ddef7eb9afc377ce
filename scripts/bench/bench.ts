import { execFileSync } from 'node:child_process';
import os from 'node:os';
import path from 'node:path';
import { Command } from 'commander';
import { messageOf } from '../../common/errors.ts';
import { PRODUCT_VERSION } from '../../common/version.ts';
import { Scratch } from '../../e2e/support/scratch.ts';
import { describeMachine, watchStolenPercent } from './harness/machine.ts';
import { cellsOf, judge, type Result, tableOf } from './harness/report.ts';
import type { Row } from './harness/row.ts';
import { ROWS } from './rows.ts';

interface Options {
  json?: boolean;
  quick?: boolean;
  list?: boolean;
  build: boolean;
  runs: string;
}

const command = new Command('npm run bench --')
  .description('Measures the built product beside nginx, rclone and Solr, and checks every byte.')
  .argument('[rows...]', 'only the rows whose names contain one of these')
  .option('--json', 'print the results as one JSON value')
  .option('--quick', 'small sizes, to try the benchmark itself')
  .option('--runs <count>', 'how often to measure each figure', '3')
  .option('--no-build', 'measure dist/ as it is')
  .option('--list', 'print the names of the rows')
  .parse();
const options = command.opts<Options>();
const runs = Number(options.runs);
const rows = ROWS.filter(
  ({ name }) => command.args.length === 0 || command.args.some((part) => name.includes(part)),
);
if (!Number.isInteger(runs) || runs < 1) command.error('--runs must be a whole number above 0.');
if (rows.length === 0) command.error('No row has such a name. See --list.');

// Node reads these certificates at every start, and nothing here uses TLS.
delete process.env.NODE_EXTRA_CA_CERTS;

const note = (line: string): void => void process.stderr.write(`${line}\n`);
const results: Result[] = [];
const failures: { row: string; error: string }[] = [];

async function measure(row: Row): Promise<void> {
  const scratch = new Scratch();
  let leaving: Promise<never> | undefined;
  const interrupt = (): void => void (leaving ??= scratch.dispose().then(() => process.exit(130)));
  process.once('SIGINT', interrupt).once('SIGTERM', interrupt);
  note(`${row.name}…`);
  try {
    for await (const measurement of row.measure({ quick: options.quick ?? false, runs, scratch, note })) {
      const result = judge(row.name, measurement);
      results.push(result);
      note(`  ${cellsOf(result).filter(Boolean).join(' | ')}`);
    }
  } catch (error) {
    failures.push({ row: row.name, error: messageOf(error) });
    note(`  failed: ${error instanceof Error ? error.stack : String(error)}`);
  } finally {
    await leaving; // An interrupted row fails, and the next must not start.
    await scratch.dispose();
    process.off('SIGINT', interrupt).off('SIGTERM', interrupt);
  }
}

async function report(): Promise<string> {
  if (options.list) return ROWS.map(({ name }) => name).join('\n');
  const load = os.loadavg()[0]?.toFixed(1);
  if (options.build) {
    const build = path.resolve(import.meta.dirname, '../build/build.ts');
    execFileSync(process.execPath, [...process.execArgv, build], { stdio: ['ignore', 2, 2] });
  }
  const stolenPercent = watchStolenPercent();
  for (const row of rows) await measure(row);
  const setting = {
    version: PRODUCT_VERSION,
    machine: describeMachine(),
    load,
    stolenPercent: stolenPercent(),
    runs,
    quick: options.quick ?? false,
  };
  if (options.json) return JSON.stringify({ ...setting, results, failures }, undefined, 2);
  const noise = `load ${load} at the start, ${setting.stolenPercent}% of processor time stolen`;
  const heading = `Nano ${setting.version} on ${setting.machine}; ${noise}. Median of ${runs}.`;
  const failed = failures.map(({ row, error }) => `FAILED ${row}: ${error}`);
  return [heading, '', tableOf(results), ...failed].join('\n');
}

// A missed target is a result. Only a row that could not be measured, or got wrong bytes, fails the command.
process.stdout.write(`${await report()}\n`, () => process.exit(failures.length > 0 ? 1 : 0));
