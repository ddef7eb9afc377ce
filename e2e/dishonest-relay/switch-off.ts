// Shows that each test of a dishonest relay can fail: it runs once for each check, with that check switched off.
// An argument narrows it to the tests whose name holds that text.
import { execFile } from 'node:child_process';
import pLimit from 'p-limit';
import { allChecks, EDITS_VARIABLE } from './check.ts';

const VITEST = 'node_modules/vitest/vitest.mjs';

const checks = (await allChecks()).filter(({ test }) => test.includes(process.argv[2] ?? ''));

const outcomes = await pLimit(2).map(checks, async ({ test, edits, testFile }) => {
  const pattern = test.replace(/[.*+?^${}()|[\]\\]/g, '\\$&');
  const args = [
    VITEST,
    'run',
    testFile,
    '-t',
    pattern,
    '--reporter=json',
    '--expect.poll.timeout=5000',
    '--testTimeout=30000',
  ];
  const env = { ...process.env, [EDITS_VARIABLE]: JSON.stringify(edits) };
  const output = await new Promise<string>((resolve) =>
    execFile(process.execPath, args, { env }, (_, stdout) => resolve(stdout)),
  );
  const caught = Number(/"numFailedTests":(\d+)/.exec(output)?.[1]) > 0;
  console.log(`${caught ? 'red, as it should be' : 'DID NOT FAIL        '}  ${test}`);
  return caught;
});

const missed = outcomes.filter((caught) => !caught).length;
console.log(`${checks.length - missed} passed, ${missed} failed`);
process.exitCode = missed > 0 ? 1 : 0;
