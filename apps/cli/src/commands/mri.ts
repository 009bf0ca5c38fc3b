import type { Command } from 'commander';

export const addMri: (program: Command) => void = () => undefined;
