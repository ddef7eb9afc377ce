import { readdirSync } from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';

/** An edit to the source that switches one check off. `npm run test:checks` shows that its test then fails. */
export interface Check {
  /** Part of the name of the test that must fail, such as `row 16: a forged message`. */
  test: string;
  /** Where two checks back each other up, list both. `find` must occur in `file` exactly once. */
  edits: { file: string; find: string; replace: string }[];
}

export const EDITS_VARIABLE = 'NANO_TEST_EDITS';

/** A Vite plugin that applies the edits named in the environment as modules load. No file changes. */
export function switchChecksOff() {
  const edits: Check['edits'] = JSON.parse(process.env[EDITS_VARIABLE] ?? '[]');
  return {
    name: 'switch-checks-off',
    enforce: 'pre' as const,
    transform(source: string, id: string) {
      const own = edits.filter(({ file }) => id.endsWith(`/${file}`));
      return own.length > 0
        ? own.reduce((code, { find, replace }) => code.replace(find, () => replace), source)
        : null;
    },
  };
}

/** Every check, with the test file that covers it. */
export async function allChecks() {
  const lists = readdirSync(import.meta.dirname).filter((name) => name.endsWith('.checks.ts'));
  const found: (Check & { testFile: string })[] = [];
  for (const name of lists) {
    const { checks } = (await import(pathToFileURL(path.join(import.meta.dirname, name)).href)) as {
      checks: Check[];
    };
    const testFile = path.join(import.meta.dirname, name.replace('.checks.ts', '.test.ts'));
    found.push(...checks.map((check) => ({ ...check, testFile })));
  }
  return found;
}
