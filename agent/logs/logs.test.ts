import { readdirSync, readFileSync, statSync } from 'node:fs';
import path from 'node:path';
import { afterEach, expect, test } from 'vitest';
import { Scratch } from '../../e2e/support/scratch.ts';
import { localSettingsSchema, resolveFolders } from '../config/local-settings.ts';
import { Logs } from './logs.ts';
import { logFile, readLogTail } from './read-log.ts';

const scratch = new Scratch();
afterEach(() => scratch.dispose());

function open(log_config = {}) {
  const dataDir = scratch.folder();
  const local = resolveFolders(localSettingsSchema.parse({ log_config }), {
    localFile: `${dataDir}/local.yml`,
    dataDir,
  });
  return { logs: new Logs(local), access: logFile(local, 'access'), process: logFile(local, 'process') };
}

test('a request is one line, whatever the file is called', async () => {
  const { logs, access } = open();
  const names = [
    'a\nb',
    'c\r\n{"outcome":"ok"}',
    'd\u2028e\u0085f',
    '\x1b[2J\x9b',
    '100% "done"\\',
    '\0ff',
    '🎂',
  ];
  for (const name of names) logs.access.write({ operation: 'drive.list', path: name, outcome: 'not-found' });
  await logs.close();
  const lines = readFileSync(access, 'utf8')
    .trimEnd()
    .split(/[\p{Cc}\u2028\u2029]/u);
  expect(lines.map((line) => JSON.parse(line).path)).toEqual(names);
  expect(statSync(access).mode & 0o077).toBe(0);
});

test('log_config sets the level, the size at which both logs rotate, and how many files stay', async () => {
  const { logs, access, process } = open({ level: 'warn', rotation_size_mb: 0.001, retention_files: 2 });
  for (let number = 0; number < 200; number++) {
    logs.process.info('chatter');
    logs.process.warn(`warning ${number}`);
    logs.access.write({ operation: 'drive.list', path: `file ${number}`, outcome: 'ok' });
  }
  await logs.close();
  const expected = ['access', 'process'].flatMap((name) =>
    ['', '.1', '.2'].map((end) => `${name}.log${end}`),
  );
  expect(readdirSync(path.dirname(access)).sort()).toEqual(expected);
  expect(statSync(`${access}.1`).size).toBeLessThan(1200);
  const tail = (await readLogTail(process, 10)).map((line) => JSON.parse(line).msg);
  expect(tail).toEqual(Array.from({ length: 10 }, (_, at) => `warning ${190 + at}`));
});

test('the tail of a log with long lines is whole lines that fit one message', async () => {
  const { logs, access } = open();
  for (let number = 0; number < 300; number++)
    logs.access.write({ operation: 'x', path: 'p'.repeat(9000), outcome: 'ok' });
  await logs.close();
  const lines = await readLogTail(access, 1000);
  expect(lines.join('').length).toBeLessThan(400_000);
  expect(new Set(lines.map((line) => JSON.parse(line).path.length))).toEqual(new Set([4096]));
});
