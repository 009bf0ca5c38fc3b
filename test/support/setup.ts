import fc from 'fast-check';
import { vi } from 'vitest';

fc.configureGlobal({ seed: Number(process.env.PROXFLEET_TEST_SEED ?? 20200101) });

// Test files share a process and its built packages, but each gets its own fixtures.
vi.resetModules();
