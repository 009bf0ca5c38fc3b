import { featureName } from '@proxfleet/formats/internal';
import type { Plan, Result } from '@proxfleet/jobs/internal';
import { aligned, counted, printable, rounded } from './terminal.js';

const SHOWN = 10;

const ENDINGS: Record<Result['status'], string> = {
  converged: 'Converged',
  completed: 'Completed',
  'iteration-limit': 'Not converged: reached the iteration limit',
  'time-limit': 'Not converged: reached the time limit',
  cancelled: 'Not converged: cancelled',
  stalled: 'Not converged: stalled, as rounding allows no more progress (try a larger --tol)',
  diverged: 'Not converged: diverged, so this is the best point before it did',
  infeasible: 'Infeasible: this is the point that violates least',
};

/** Where a stall more often means a hard problem, or maps that disagree, than rounding. */
const STALLS: Record<string, string | undefined> = {
  feasibility: 'Not converged: stalled, with neither a solution nor a proof that there is none',
  'fixed-point': 'Not converged: stalled, so the maps may have no common fixed point',
};

/** The kinds whose answer is meant to have few nonzeros. */
const SPARSE_KINDS = ['regression', 'basis-pursuit', 'composite', 'multi-block'];

export function describePlan({
  method,
  partition,
  threads,
  backend,
}: Omit<Plan, 'shards'>): string[] {
  const ranks = threads.reduce((sum, count) => sum + count, 0);
  const nodes = threads.length > 1 ? ` on ${threads.length} nodes` : '';
  const split = ranks > 1 ? `, split by ${partition}` : '';
  const lines = [
    `Solving with ${method} on ${counted(ranks, 'thread')}${nodes}${split} (${backend}).`,
  ];
  if (backend !== 'typescript') return lines;
  return [
    ...lines,
    'Note: this is the slow path, with TypeScript kernels in place of native ones. To get those, install a C++ compiler and build again.',
  ];
}

/** What a person wants to know of a result. */
export function summarise(result: Result, folder: string, files: string[]): string {
  const { status, objective, certificate, lambda, intercept, seconds, nonconvex } = result;
  const magnitudes = magnitudesOf(result);
  const nonzeros = magnitudes.reduce((count, size) => count + Number(size !== 0), 0);
  const relation = certificate && certificate.value <= certificate.tolerance ? '≤' : '>';
  const rows = [
    objective !== null && ['objective', rounded(objective, 10)],
    certificate && [
      certificate.kind,
      `${rounded(certificate.value, 2)} ${relation} ${rounded(certificate.tolerance)}`,
    ],
    lambda !== undefined && ['λ', rounded(lambda) + howChosen(result)],
    intercept !== undefined && ['intercept', rounded(intercept)],
    result.radius !== undefined && ['radius', rounded(result.radius)],
    result.noise !== undefined && ['noise', rounded(result.noise)],
    result.misfit !== undefined && ['‖Ax − b‖', rounded(result.misfit)],
    ...missed(result),
    SPARSE_KINDS.includes(result.kind) && ['nonzeros', `${nonzeros} of ${magnitudes.length}`],
    [
      'work',
      `${counted(result.iterations, 'iteration')} of ${result.method}; ${rounded(seconds.load, 2)} s loading, ${rounded(seconds.solve, 2)} s solving`,
    ],
  ];
  const stationary =
    status === 'converged' && nonconvex
      ? ' to a stationary point; the problem is not convex, so it may not be the best one'
      : '';
  const largest = largestEntries(result, magnitudes);
  return [
    `${(status === 'stalled' && STALLS[result.kind]) || ENDINGS[status]}${stationary}.`,
    ...aligned(
      rows.filter((row) => Array.isArray(row)),
      '  ',
    ),
    ...(largest.length > 0
      ? [
          '',
          nonzeros > SHOWN ? 'Largest coefficients:' : 'Coefficients:',
          ...aligned(largest, '  '),
        ]
      : []),
    '',
    `Wrote ${files.join(', ')} in ${printable(folder)}\n`,
  ].join('\n');
}

/** The constraints that are missed by most. */
function missed({ status, distances = [] }: Result): string[][] {
  if (status === 'converged') return [];
  const farthest = distances.toSorted((a, b) => b.distance - a.distance).slice(0, SHOWN);
  return distances
    .filter((it) => farthest.includes(it))
    .map(({ constraint, distance }) => [
      constraint,
      distance === 0 ? 'met' : `missed by ${rounded(distance)}`,
    ]);
}

function howChosen({ path, lambda }: Result): string {
  if (!path) return '';
  const index = path.findIndex((point) => point.lambda === lambda);
  const error = path[index]?.error ?? null;
  if (error === null) return ', where the path was stopped';
  const edge = index === path.length - 1 ? ', the smallest' : '';
  const unsure = path.filter((point) => !point.converged).length;
  const caveat = unsure > 0 ? `; fits at ${unsure} of them stalled` : '';
  return `, by cross-validation among ${path.length}${edge} (mean squared error ${rounded(error, 4)})${caveat}`;
}

function magnitudesOf({ x, complex }: Result): Float64Array {
  return complex
    ? new Float64Array(x.length / 2).map((_, j) => Math.hypot(x[2 * j], x[2 * j + 1]))
    : x.map(Math.abs);
}

function largestEntries(
  { x, complex, coding, kind }: Result,
  magnitudes: Float64Array,
): string[][] {
  if (kind !== 'regression' && kind !== 'basis-pursuit') return [];
  const top: number[] = [];
  magnitudes.forEach((size, j) => {
    if (size <= (top.length === SHOWN ? magnitudes[top[SHOWN - 1]] : 0)) return;
    top.push(j);
    top.sort((a, b) => magnitudes[b] - magnitudes[a]).splice(SHOWN);
  });
  const signed = (value: number, plus: string) => (value < 0 ? '' : plus) + rounded(value);
  return top.map((j) => [
    coding ? featureName(coding, j).slice(0, 60) : `x[${j}]`,
    complex ? `${signed(x[2 * j], ' ')}${signed(x[2 * j + 1], '+')}i` : signed(x[j], ' '),
  ]);
}
