import { on } from 'node:events';
import { parentPort, workerData } from 'node:worker_threads';
import { sealRun } from '../../common/content/chunk-cipher.ts';
import type { KeyPair } from '../../common/crypto/box.ts';
import type { ThreadJob } from './sealers.ts';

if (!parentPort) throw new Error('This runs as a worker thread of the agent.');

for await (const [job] of on(parentPort, 'message')) {
  const { targetBytes, ...run } = job as ThreadJob;
  const target = new Uint8Array(targetBytes);
  await sealRun(workerData as KeyPair, { ...run, target });
  parentPort.postMessage(target, [target.buffer]);
}
