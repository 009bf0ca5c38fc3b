import { existsSync, statSync } from 'node:fs';
import { cflPair } from '@proxfleet/formats/internal';
import { InvalidArgumentError, type Command } from 'commander';
import { parseNumber, wholeNumber } from '../flag-values.js';
import { addRunFlags, jobWithFlags, type RunFlags } from '../run-flags.js';
import { runJob } from '../run-job.js';

interface MriFlags extends RunFlags {
  mask?: unknown;
  coilAxis?: number | 'none';
  maps?: string;
  calibration?: string;
  trajectory?: string;
  shape?: number[];
  lambda?: number;
  noise?: number;
}

function parseShape(text: string): number[] {
  const sides = text.trim().split(/\s*[,:x×\s]\s*/i);
  if (sides.length >= 2 && sides.every((side) => /^\d+$/.test(side))) return sides.map(Number);
  throw new InvalidArgumentError('It must be two or three sizes, such as 256,256.');
}

function parseMask(text: string): unknown {
  const [, type, amount = ''] = /^(radial|poisson-disc)(?::(.*))?$/.exec(text) ?? [];
  if (type === undefined || isFile(text)) return text;
  if (amount === '')
    throw new InvalidArgumentError('Add a number, as in radial:60 or poisson-disc:4.');
  if (type === 'radial') return { type, rays: wholeNumber(1, 100_000)(amount) };
  const acceleration = parseNumber(amount);
  if (acceleration >= 1 && acceleration <= 100) return { type, acceleration };
  throw new InvalidArgumentError('The factor must be from 1 to 100.');
}

/** A file comes before a built-in of the same name. */
function isFile(text: string): boolean {
  return existsSync(text) ? statSync(text).isFile() : cflPair(text) !== undefined;
}

export function addMri(program: Command): void {
  const command = program
    .command('mri')
    .summary('reconstruct undersampled MRI')
    .description('Reconstructs an image from k-space, from one coil or many, in 2-D or 3-D.')
    .argument('<kspace>', 'centred, with zeros where nothing was sampled; or "phantom" to try it')
    .optionsGroup('Data:')
    .option(
      '--mask <file>',
      'the samples to keep; or radial:RAYS, or poisson-disc:FACTOR',
      parseMask,
    )
    .option(
      '--coil-axis <k>',
      'from 0, -1 for the last, or none (default: 3 in .cfl, first in .npy, last in .mat)',
      (text) => (text === 'none' ? text : parseNumber(text)),
    )
    .option('--maps <file>', 'coil sensitivities (default: estimated)')
    .option('--calibration <file>', "Cartesian k-space with a full centre (default: the k-space's)")
    .option('--trajectory <file>', "where non-Cartesian samples lie, in BART's layout and units")
    .option('--shape <a,b[,c]>', "the image's size, with a trajectory or the phantom", parseShape)
    .optionsGroup('Model:')
    .option(
      '--lambda <l>',
      "the penalty's weight, as a share of the image's peak (default: chosen)",
      parseNumber,
    )
    .option('--noise <sigma>', 'the standard deviation of one complex sample', parseNumber);
  addRunFlags(command).action((source: string, flags: MriFlags) => {
    const { mask, coilAxis, maps, calibration, trajectory, shape, lambda, noise } = flags;
    const job = {
      kind: 'mri',
      kspace: source === 'phantom' && !isFile(source) ? { type: 'phantom', shape } : source,
      ...{ mask, coilAxis, maps, calibration, trajectory, shape, lambda, noise },
    };
    return runJob(jobWithFlags(job, flags), flags);
  });
}
