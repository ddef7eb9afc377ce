import { defineConfig } from 'vitest/config';
import { BaseSequencer, type TestSpecification } from 'vitest/node';
import { switchChecksOff } from './e2e/dishonest-relay/check.ts';

const SLOWEST = /hosting\/install|search\/solr/;

/** Vitest starts with the longest files. These are short and slow, and would end the run on one core. */
class SlowestFirst extends BaseSequencer {
  override async sort(files: TestSpecification[]) {
    const rank = ({ moduleId }: TestSpecification) => (SLOWEST.test(moduleId) ? 0 : 1);
    return (await super.sort(files)).sort((one, other) => rank(one) - rank(other));
  }
}

export default defineConfig({
  plugins: [switchChecksOff()],
  test: {
    include: ['{common,relay,agent,pwa,scripts,e2e}/**/*.test.ts'],
    setupFiles: ['e2e/support/vitest-setup.ts'],
    // Time limits only catch hangs. Speed is the benchmark's business.
    testTimeout: 120_000,
    hookTimeout: 120_000,
    expect: { poll: { timeout: 30_000 } },
    maxWorkers: 3,
    isolate: false, // Loading and warming up the relay and the agent anew would take longer than most files.
    execArgv: ['--max-semi-space-size=64'],
    sequence: { sequencer: SlowestFirst },
  },
});
