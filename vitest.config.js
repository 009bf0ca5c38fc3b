import { defineConfig } from 'vitest/config';
import { BaseSequencer } from 'vitest/node';

/** These take a minute or more each, and would leave a core idle if they came last. */
const LONG = /\/test\/(install|registry|command|cluster\/faults|hpc\/.*)\.test\.ts$/;

class LongestFirst extends BaseSequencer {
  async sort(files) {
    const rank = ({ moduleId }) => Number(!LONG.test(moduleId));
    return (await super.sort(files)).sort((a, b) => rank(a) - rank(b));
  }
}

export default defineConfig({
  test: {
    include: ['{packages,apps}/*/src/**/*.test.ts', '{test,tools}/**/*.test.{ts,js}'],
    // Many tests wait on other processes, so each core gets a worker.
    maxWorkers: '100%',
    // Loading the packages anew for each file is slow.
    isolate: false,
    unstubEnvs: true,
    sequence: { sequencer: LongestFirst },
    setupFiles: ['test/support/setup.ts'],
    // Built packages load as Node loads them, so that tests and worker threads run the same code.
    server: { deps: { external: [/\/dist\//] } },
    // A guard against hangs, not a measure of speed.
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
