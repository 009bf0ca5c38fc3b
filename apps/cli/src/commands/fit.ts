import { ProxfleetError } from '@proxfleet/core';
import { Option, type Command } from 'commander';
import { collectList, parseNumber } from '../flag-values.js';
import { parseGroups } from '../groups-flag.js';
import { addRunFlags, jobWithFlags, type RunFlags } from '../run-flags.js';
import { runJob } from '../run-job.js';

interface FitFlags extends RunFlags {
  target?: string;
  drop?: string[];
  missing?: string;
  lambda?: number;
  alpha?: number;
  lambdaRatio?: number;
  radius?: number;
  noise?: number;
  folds?: number;
  pathLength?: number;
  minRatio?: number;
  penalty?: string;
  l1Ratio?: number;
  eta?: number;
  p?: number;
  a?: number;
  fusion?: number;
  groups?: unknown;
  positive?: boolean;
  intercept: boolean;
  standardize?: boolean;
  partition?: string;
}

/** Each penalty's own flag. Giving it without `--penalty` chooses that penalty. */
const SHAPES = [
  { field: 'l1Ratio', flag: '--l1-ratio', type: 'elastic-net' },
  { field: 'eta', flag: '--eta', type: 'l1-l2' },
  { field: 'p', flag: '--p', type: 'lp' },
  { field: 'a', flag: '--a', type: 'scad' },
  { field: 'fusion', flag: '--fusion', type: 'fused' },
  { field: 'groups', flag: '--groups', type: 'group' },
] as const;

/** The fields that set λ or help to choose it. Each of the first five excludes all that follow it. */
const STRENGTHS = [
  'lambda',
  'alpha',
  'lambdaRatio',
  'radius',
  'noise',
  'folds',
  'pathLength',
  'minRatio',
] as const;

export function addFit(program: Command): void {
  const strength = (flags: string, description: string) => {
    const option = new Option(flags, description).argParser(parseNumber);
    const place = STRENGTHS.findIndex((field) => field === option.attributeName());
    return option.conflicts(STRENGTHS.slice(place + 1));
  };
  const command = program
    .command('fit')
    .summary('sparse regression on a data file')
    .description('Minimises ½‖Ax + c − b‖² + λ·penalty(x), with an unpenalised intercept c.')
    .argument('<data>', 'a data file, with an optional :variable')
    .optionsGroup('Data:')
    .option('--target <t>', 'a column, a variable in the same file, or another file')
    .option('--drop <a,b>', 'columns to leave out', collectList)
    .option('--missing <how>', 'error, drop or mean (default: error)')
    .optionsGroup('λ (with none of the first five, cross-validation chooses it):')
    .addOption(strength('--lambda <l>', 'λ itself'))
    .addOption(strength('--alpha <a>', 'λ per row, as in scikit-learn and glmnet'))
    .addOption(strength('--lambda-ratio <r>', 'a share of the smallest λ that gives x = 0'))
    .addOption(strength('--radius <r>', 'in place of λ, require ‖x‖₁ ≤ R'))
    .addOption(strength('--noise <d>', 'the λ at which ‖Ax + c − b‖ ≈ D'))
    .option('--folds <k>', 'folds of the cross-validation (default: 5)', parseNumber)
    .option('--path-length <n>', 'values of λ to try (default: 100)', parseNumber)
    .option(
      '--min-ratio <r>',
      'the last λ as a share of the first (default: by the data)',
      parseNumber,
    )
    .optionsGroup('Model:')
    .option('--penalty <type>', 'l1, elastic-net, l1-l2, lp, scad, fused or group (default: l1)')
    .option('--l1-ratio <r>', 'elastic-net: R‖x‖₁ + ½(1 − R)‖x‖² (default: 0.5)', parseNumber)
    .option('--eta <e>', 'l1-l2: ‖x‖₁ − η‖x‖₂ (default: 1)', parseNumber)
    .option('--p <p>', 'lp: Σ|x[j]|^P (default: 0.5)', parseNumber)
    .option('--a <a>', 'scad: the penalty is flat beyond A·λ (default: 3.7)', parseNumber)
    .option('--fusion <f>', 'fused: ‖x‖₁ + F·Σ|x[j + 1] − x[j]| (default: 1)', parseNumber)
    .option(
      '--groups <g>',
      'group: features from 0, as "0-4;3-7,9", as JSON, or a file of either',
      parseGroups,
    )
    .option('--positive', 'require x ≥ 0')
    .option('--no-intercept', 'fix c at 0')
    .option('--standardize', 'penalise columns scaled to unit variance');
  addRunFlags(command)
    .option('--partition <axis>', 'rows or columns (default: by the shape)')
    .action((file: string, flags: FitFlags) => {
      const { target, drop, missing, positive, intercept, standardize, partition } = flags;
      const job = {
        kind: 'regression',
        data: { file, target, drop, missing },
        penalty: penaltyOf(flags),
        ...Object.fromEntries(STRENGTHS.map((field) => [field, flags[field]])),
        ...{ positive, intercept, standardize, partition },
      };
      return runJob(jobWithFlags(job, flags), flags);
    });
}

function penaltyOf(flags: FitFlags): Record<string, unknown> {
  const given = SHAPES.filter(({ field }) => flags[field] !== undefined);
  const type = flags.penalty ?? given[0]?.type ?? 'l1';
  const stray = given.find((shape) => shape.type !== type);
  if (stray)
    throw new ProxfleetError(
      'input',
      `${stray.flag} belongs to --penalty ${stray.type}, not ${type}.`,
    );
  return { type, ...Object.fromEntries(given.map(({ field }) => [field, flags[field]])) };
}
