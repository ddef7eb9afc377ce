import { on } from 'node:events';
import { parentPort, workerData } from 'node:worker_threads';
import { chunkSealers } from '../../common/content/chunk-cipher.ts';
import type { KeyPair } from '../../common/crypto/box.ts';
import type { SealJob } from './sealers.ts';

if (!parentPort) throw new Error('This runs as a worker thread of the agent.');

const sealerFor = await chunkSealers(workerData as KeyPair);

for await (const [job] of on(parentPort, 'message')) {
  const { keys, first, plaintext, target } = job as SealJob;
  await (
    await sealerFor(keys)
  )(first, plaintext, target);
  parentPort.postMessage('sealed');
}
