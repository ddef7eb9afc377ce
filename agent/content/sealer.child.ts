import { on } from 'node:events';
import { parentPort, workerData } from 'node:worker_threads';
import { type Run, sealRun } from '../../common/content/chunk-cipher.ts';
import type { KeyPair } from '../../common/crypto/box.ts';

if (!parentPort) throw new Error('This runs as a worker thread of the agent.');

for await (const [run] of on(parentPort, 'message')) {
  await sealRun(workerData as KeyPair, run as Run);
  parentPort.postMessage('sealed');
}
