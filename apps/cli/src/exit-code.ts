export const ExitCode = { success: 0, failure: 1, badInput: 2, notConverged: 3 } as const;
