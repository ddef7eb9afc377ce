import { writeFile } from 'node:fs/promises';
import path from 'node:path';
import { ROOT } from '../setup/programs.js';
import { commandReference, REFERENCE_FILE } from './command-reference.ts';

await writeFile(path.join(ROOT, REFERENCE_FILE), commandReference());
