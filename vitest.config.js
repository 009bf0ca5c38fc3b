import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['{packages,apps}/*/src/**/*.test.ts', '{test,tools}/**/*.test.{ts,js}'],
    setupFiles: ['test/support/seed.ts'],
    // Built packages load as Node loads them, so that tests and worker threads run the same code.
    server: { deps: { external: [/\/dist\//] } },
    // A guard against hangs, not a measure of speed.
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
