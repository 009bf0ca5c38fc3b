// What a feasibility job's status promises, for every method.
import { execFileSync } from 'node:child_process';
import { readResult } from '@proxfleet/jobs';
import { describeMethods } from '@proxfleet/solvers';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { proxfleet, scratch } from '../support/command.js';
import { dot, norm, relativeError, times } from '../support/lasso.js';
import { solveOn } from '../support/nodes.js';
import { dataFile, python } from '../support/requirements.js';
import * as t from './stepping.js';

const ids = describeMethods().flatMap(({ id, kinds }) => (kinds.includes('feasibility') ? id : []));
const seeds = fc.integer({ min: 1, max: 100000 });
const apart = t.twoSets(t.box(0, 1), [[2]], t.box(4, 6));

/** Every convex set of the contract around one point, each with a bound on the distance from it. */
function everySet(seed, κ = 1) {
  const { normal, list } = t.drawing(seed);
  const x = list(6, 0, κ);
  const sum = (z) => z.reduce((a, b) => a + b);
  const makers = [
    (z) => [
      t.box(
        z.map((v) => v - κ / 9),
        null,
      ),
      (y) =>
        t.outsideBox(
          y,
          z.map((v) => v - κ / 9),
          Infinity,
        ),
    ],
    (z) => [t.ball(0, 1.1 * norm(z)), (y) => t.outsideBall(y, 0, 1.1 * norm(z))],
    (z) => [
      { type: 'l1-ball', radius: 1.1 * t.l1Norm(z) },
      (y) => (t.l1Norm(y) - 1.1 * t.l1Norm(z)) / 2,
    ],
    (z) => [
      { type: 'ellipsoid', center: z, weights: t.scale(κ ** -2, [1, 1, 1]) },
      (y) => t.outsideBall(y, z, κ),
    ],
    (z) => [
      { type: 'halfspace', normal: z, offset: dot(z, z) },
      (y) => dot(z, y) / norm(z) - norm(z),
    ],
    (z) => [
      { type: 'hyperplane', normal: 1, offset: sum(z) },
      (y) => Math.abs(sum(y) - sum(z)) / 2,
    ],
  ];
  const parts = makers.map((make) => {
    const operator = normal(3, 6);
    const [set, gap] = make(times(operator, x));
    return {
      constraint: { operator, set },
      share: (y) => gap(times(operator, y)) / norm(times(operator, y)),
    };
  });
  const simplex = { set: { type: 'simplex', total: sum(x) } };
  const onSimplex = (y) => Math.max(Math.abs(sum(y) - sum(x)) / 3, -Math.min(...y)) / norm(y);
  return {
    job: { kind: 'feasibility', constraints: [simplex, ...parts.map((it) => it.constraint)] },
    violation: (y) => Math.max(onSimplex(y), ...parts.map(({ share }) => share(y))),
  };
}

describe.each(ids)('%s', (method) => {
  it('meets every kind of convex set, in any units', () =>
    fc.assert(
      fc.asyncProperty(seeds, fc.constantFrom(1e-6, 1, 1e6), async (seed, κ) => {
        const { job, violation } = everySet(seed, κ);
        const { status, x, objective } = await t.solveHere({ ...job, method });
        expect([status, objective]).toEqual(['converged', null]);
        expect(violation(x)).toBeLessThanOrEqual(1.01e-6);
      }),
      { numRuns: 3 },
    ));

  it('ends as infeasible at the point that violates least', async () => {
    const { status, x, distances } = await t.solveHere({ ...apart, method });
    const found = [x[0], ...distances.map(({ distance }) => distance)];
    expect([status, ...found]).toEqual([
      'infeasible',
      ...[1.5, 0.5, 1].map((it) => expect.closeTo(it, 6)),
    ]);
  });
});

it.each(['sets', 'rows', 'columns'])(
  'gives one answer by %s, with more ranks than rows',
  async (partition) => {
    const { job } = everySet(5);
    const nearest = { ...job, nearest: [3, -1, 0, 2, 0, 1], tol: 1e-9 };
    const { x } = await solveOn([1], {
      kind: 'composite',
      tol: 1e-10,
      terms: [{ function: { type: 'squared-l2' }, target: nearest.nearest }, ...job.constraints],
    });
    const result = await solveOn([3, 2], { ...nearest, partition });
    expect(result).toMatchObject({ status: 'converged', partition });
    expect(relativeError(result.x, x)).toBeLessThan(1e-6);
    for (const method of ['auto', 'relaxed-cq-adaptive']) {
      const failed = await solveOn([3, 2], { kind: 'feasibility', ...apart, partition, method });
      expect([failed.status, failed.x[0]]).toEqual(['infeasible', expect.closeTo(1.5, 6)]);
    }
  },
);

it.each(['rows', 'columns'])('keeps a sparse set whole by %s', async (partition) => {
  const { A, b, planted } = t.sines;
  const job = {
    kind: 'feasibility',
    ...t.twoSets({ type: 'sparse', nonzeros: 4 }, A, t.point(b)),
    partition,
  };
  const { method, status, x } = await solveOn([2, 1], job);
  expect([method, status]).toEqual(['hbcq', 'converged']);
  expect(relativeError(x, planted)).toBeLessThan(1e-5);
});

it('tells a narrow system from an empty one, whatever the units of its rows and columns', () =>
  fc.assert(
    fc.asyncProperty(seeds, fc.boolean(), async (seed, empty) => {
      const { normal, list } = t.drawing(seed);
      const [rows, columns] = [list(61, -1, 1), list(8, -6, 6)].map((powers) =>
        powers.map((it) => 10 ** it),
      );
      const A = normal(60, 8);
      const bounds = times(A, list(8, -1, 1));
      // The negated sum of nine tight rows closes the system to a sliver, or to nothing.
      A.push(A[0].map((_, j) => -A.slice(0, 9).reduce((sum, row) => sum + row[j], 0)));
      bounds.push(-bounds.slice(0, 9).reduce((a, b) => a + b) + (empty ? -0.1 : 1e-9));
      const operator = A.map((row, i) => row.map((value, j) => value * rows[i] * columns[j]));
      const upper = bounds.map((bound, i) => rows[i] * (bound + (i > 8 && i < 60 ? 1 : 0)));
      const { status, x } = await t.solveHere({
        constraints: [{ operator, set: t.box(null, upper) }],
      });
      expect(status).toBe(empty ? 'infeasible' : 'converged');
      const image = times(operator, x);
      if (!empty)
        expect(t.outsideBox(image, -Infinity, upper)).toBeLessThanOrEqual(1.01e-6 * norm(image));
    }),
    { numRuns: 30 },
  ));

it('calls slow progress stalled, not infeasible', async () => {
  const operator = [
    [1, 1],
    [1, 1 + 1e-5],
  ];
  const job = { constraints: [{ operator, set: t.box([1, null], [null, 0]) }] };
  expect((await t.solveHere({ ...job, method: 'msfp-gradient' })).status).toBe('stalled');
  expect((await t.solveHere(job)).status).toBe('converged');
});

it('ends a step that is forced too large as diverged, at a finite point', async () => {
  const job = {
    ...t.twoSets(t.point(1), [[1]], t.point(1)),
    method: 'msfp-gradient',
    options: { tau: 0.1 },
  };
  expect(await t.solveHere(job)).toMatchObject({ status: 'diverged', x: [0] });
});

it('finds a level set empty, and a zero row unmeetable', async () => {
  const empty = {
    size: 1,
    constraints: [
      {
        set: t.level(
          ([x]) => x * x + 1,
          ([x]) => [2 * x],
        ),
      },
    ],
  };
  const zero = { constraints: [{ operator: [[0], [1]], set: t.box(1, 2) }] };
  for (const job of [empty, zero]) expect((await t.solveHere(job)).status).toBe('infeasible');
});

const round = t.level(
  (x) => dot(x, x) - 1,
  (x) => t.scale(2, x),
);

it.each([
  [
    { ...apart, nearest: 0, method: 'bcq' },
    /^bcq finds some solution.*: quasi-newton-projection, ball-cq, selective-viscosity\.$/,
  ],
  [
    { size: 2, constraints: [{ set: { type: 'sparse', nonzeros: 1 } }], method: 'abcq' },
    /constraints\[0\] is not\. .*: hbcq\.$/,
  ],
  [
    { size: 2, constraints: [{ name: 'disc', set: round }], method: 'dr-exact' },
    /set of disc has none.*ball-cq/,
  ],
  [{ ...apart, method: 'bcq', options: { weights: [1] } }, /1 entries for 2 constraints/],
  [{ ...apart, size: 3 }, /constraints\[1\]\.operator is 1 × 1, but acts on 3 variables/],
  [{ constraints: [{ set: t.box(0, 1) }] }, /^size: it is required/],
])('refuses bad job %#', (job, message) => expect(t.solveHere(job)).rejects.toThrow(message));

const PLAN = `
import sys, numpy as np, scipy.io, scipy.sparse as sp
from scipy.optimize import linprog
data = scipy.io.loadmat(sys.argv[1])
dose = data['dij']['physicalDose'][0, 0][0, 0].tocsr()
target, body = (data['cst'][k, 3][0, 0].ravel().astype(int) - 1 for k in (0, 1))
rows = sp.bmat([[-dose[target], None], [dose[body], -np.ones((len(body), 1))]])
least = linprog([0] * 10 + [1], A_ub=rows, b_ub=[-2] * len(target) + [0] * len(body)).fun
for name, limit in ('loose', 1.05), ('tight', 0.8):
    lower, upper = np.full(2000, -np.inf), np.full(2000, np.inf)
    lower[target], upper[body] = 2, limit * least
    np.savez(name, lower=lower, upper=upper)`;

it.for([
  ['loose', 0, 'converged'],
  ['tight', 3, 'infeasible'],
])(
  "judges a %s limit on the body's dose as an LP solver does",
  async ([name, code, status], context) => {
    const file = dataFile(context, 'mat/photons_testData.mat');
    const operator = `${file}:dij.physicalDose{1}`;
    const [floor, ceiling] = [t.box(`${name}.npz:lower`), t.box(null, `${name}.npz:upper`)];
    const constraints = [
      { set: t.box(0) },
      { name: 'target', operator, set: floor },
      { name: 'body', operator, set: ceiling },
    ];
    const cwd = scratch({ 'plan.json': JSON.stringify({ kind: 'feasibility', constraints }) });
    execFileSync(python(context, 'scipy'), ['-c', PLAN, file], { cwd });
    const run = await proxfleet(['solve', 'plan.json', '--out', '.'], { cwd });
    expect([run.code, (await readResult(cwd)).status]).toEqual([code, status]);
    if (code > 0) expect(run.stdout).toMatch(/target +missed by .*\n +body +missed by/);
    expect((await readResult(cwd)).distances).toHaveLength(3);
  },
);
