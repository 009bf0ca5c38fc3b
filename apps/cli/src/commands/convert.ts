import { convertFile, parseReference } from '@proxfleet/formats/internal';
import type { Command } from 'commander';
import { printable } from '../output/terminal.js';

export function addConvert(program: Command): void {
  program
    .command('convert')
    .description('write an array in another format, with the same shape and axis order')
    .argument('<from>', 'any file that proxfleet reads, or FILE:VARIABLE')
    .argument('<to>', 'a name that ends in .npy, .npz, .mtx, .csv, .cfl or .png')
    .action(async (from: string, to: string) => {
      const notes = await convertFile(parseReference(from, process.cwd()), to);
      for (const line of notes) console.error(printable(line));
    });
}
