import type { Command } from 'commander';

export const addRestore: (program: Command) => void = () => undefined;
