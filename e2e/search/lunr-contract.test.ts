import { afterAll } from 'vitest';
import { Scratch } from '../support/scratch.ts';
import { describeContract } from './support/contract.ts';
import { onDevice, onDisk } from './support/engines.ts';

const scratch = new Scratch();
afterAll(() => scratch.dispose());

describeContract('Lunr in the agent', onDisk(scratch), { runs: 200 });
describeContract('Lunr on a device', onDevice, { runs: 200 });
