import { featureName } from '@proxfleet/formats';
import type { Plan, Result } from '@proxfleet/jobs';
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
    ...(status === 'converged' ? [] : (result.distances ?? []).slice(0, SHOWN)).map(
      ({ constraint, distance }) => [constraint, `missed by ${rounded(distance)}`],
    ),
    ['nonzeros', `${nonzeros} of ${magnitudes.length}`],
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
    `${ENDINGS[status]}${stationary}.`,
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
  if (kind !== 'regression') return [];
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
