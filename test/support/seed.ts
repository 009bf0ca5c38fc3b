import fc from 'fast-check';

fc.configureGlobal({ seed: Number(process.env.PROXFLEET_TEST_SEED ?? 20200101) });
