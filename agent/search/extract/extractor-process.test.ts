import { afterEach, expect, test } from 'vitest';
import { ExtractorProcess } from './extractor-process.ts';

// Stands in for an extractor, to hang or die on cue.
const FAULTY = `
  const block = (text) => Buffer.concat([Buffer.from([0, 0, 0, text.length]), Buffer.from(text)]);
  const answer = (outcome, text) => process.stdout.write(Buffer.concat([block(outcome), block(text)]));
  let request = '';
  answer('ready', '');
  process.stdin.on('data', (bytes) => {
    request += bytes.toString('latin1');
    if (!request.endsWith('\\0\\0\\0\\0')) return;
    if (request.includes('hang')) for (;;);
    if (request.includes('crash')) process.exit(1);
    request = '';
    answer('read', 'text');
  });
`;

let extractor: ExtractorProcess;
afterEach(() => extractor.stop());

function start(timeLimitMs?: number) {
  const launch = { command: process.execPath, args: ['-e', FAULTY] };
  extractor = new ExtractorProcess({ name: 'Faulty', launch, log: { debug() {}, warn() {} }, timeLimitMs });
}

function extract(name: string, read = async (target: Uint8Array) => target.fill(65).length) {
  return extractor.extract({ name, size: 3, read }, 100);
}

test('a document that hangs is given up, and the next is read', async () => {
  start(2000);
  expect(await extract('hang')).toEqual({ outcome: 'too-slow', text: '' });
  expect(await extract('fine')).toEqual({ outcome: 'read', text: 'text' });
});

test('a document that kills the process each time is damaged, and the next is read', async () => {
  start();
  expect(await Promise.all([extract('crash'), extract('fine')])).toMatchObject([
    { outcome: 'damaged' },
    { outcome: 'read' },
  ]);
});

test('a file that fails to be read leaves the pipe in step', async () => {
  start();
  await expect(extract('fine', () => Promise.reject(new Error('disk')))).rejects.toThrow('disk');
  expect(await extract('fine')).toEqual({ outcome: 'read', text: 'text' });
});
