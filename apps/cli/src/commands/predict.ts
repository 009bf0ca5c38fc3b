import { predict } from '@proxfleet/jobs';
import type { Command } from 'commander';
import { printable } from '../output/terminal.js';

const LINES_PER_WRITE = 1 << 14;

export function addPredict(program: Command): void {
  program
    .command('predict')
    .description("print one prediction per row, with the fit's column handling")
    .argument('<result-dir>', 'the folder that a fit wrote')
    .argument('<data>', 'a data file, with or without the target')
    .action(async (folder: string, data: string) => {
      const { values, notes } = await predict(folder, data);
      for (const line of notes) console.error(printable(line));
      for (let at = 0; at < values.length; at += LINES_PER_WRITE) {
        process.stdout.write(`${values.subarray(at, at + LINES_PER_WRITE).join('\n')}\n`);
      }
    });
}
