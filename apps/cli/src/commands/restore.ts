import type { Command } from 'commander';
import { parseNumber } from '../flag-values.js';
import { addRunFlags, jobWithFlags, type RunFlags } from '../run-flags.js';
import { runJob } from '../run-job.js';

interface RestoreFlags extends RunFlags {
  blur?: string;
  noise?: string;
  boundary?: string;
  lambda?: number;
  penalty?: string;
  positive?: boolean;
}

export function addRestore(program: Command): void {
  const command = program
    .command('restore')
    .summary('deblur and denoise an image')
    .description('Minimises loss(blur·x − image) + λ·penalty(x), and writes x.npy and image.png.')
    .argument('<image>', 'a PNG, or an array file with an optional :variable; grey or colour')
    .optionsGroup('Damage:')
    .option('--blur <blur>', "gaussian:SIGMA in pixels, a kernel's file, or none (default: none)")
    .option('--noise <noise>', 'gaussian, impulse or mixed (default: by the image)')
    .option('--boundary <boundary>', "the blur's edges: reflect or periodic (default: reflect)")
    .optionsGroup('Model:')
    .option('--lambda <l>', 'more is smoother (default: by the estimated noise)', parseNumber)
    .option('--penalty <type>', 'tv, anisotropic-tv or second-order (default: tv)')
    .option('--positive', 'require x ≥ 0');
  addRunFlags(command).action((image: string, flags: RestoreFlags) => {
    const { blur, noise, boundary, lambda, penalty, positive } = flags;
    const job = { kind: 'restoration', image, blur, noise, boundary, lambda, penalty, positive };
    return runJob(jobWithFlags(job, flags), flags);
  });
}
