import { existsSync } from 'node:fs';
import path from 'node:path';

/** Public documents, images and the ranking collection, which are kept outside the repository. */
export const publicData =
  process.env.NANO_TEST_DATA ?? path.resolve(import.meta.dirname, '../../../shared/data');

export const hasPublicData = existsSync(publicData);

if (!hasPublicData) console.warn(`Skipping the tests that need public test files: ${publicData} is absent.`);
