// Jobs stepped by hand in this thread, and the instances that several papers' checks share.
import { SoloCommunicator } from '@proxfleet/collectives/internal';
import { Random } from '@proxfleet/core/internal';
import { parseJob, scanJob } from '@proxfleet/jobs/internal';
import { drive } from '@proxfleet/solvers/internal';
import { expect } from 'vitest';
import { beginRank } from '../../packages/jobs/dist/run/begin-rank.js';
import { dot, grid, norm, spikes, times } from '../support/lasso.js';

export async function begin(job, saved?) {
  const scanned = await scanJob(parseJob({ kind: 'feasibility', ...job }));
  const input = (await scanned.load([[0, scanned.layout.extent]]))();
  const tolerance = job.tol ?? scanned.method.tolerance;
  const comm = new SoloCommunicator();
  return { ...(await beginRank(comm, input, { tolerance, saved })), comm, tolerance, input };
}

/** Solves a job in this thread. */
export async function solveHere(job) {
  const { iteration, conclude, comm, tolerance, input } = await begin(job);
  const outcome = drive(iteration, comm, { tolerance, maxIterations: job.maxIter });
  const { details } = conclude(outcome.x);
  return { ...outcome, ...details, method: input.method, x: [...outcome.x] };
}

/** Steps until `reached(x, the x before)`; `steps` is Infinity if `most` are not enough. */
export async function stepUntil(job, most, reached = () => false, saved?) {
  const { iteration } = await begin(job, saved);
  let x = [...iteration.solution()];
  for (let steps = 1; steps <= most; steps++) {
    const before = x;
    iteration.step();
    x = [...iteration.solution()];
    if (reached(x, before)) return { steps, x, iteration };
  }
  return { steps: Infinity, x, iteration };
}

export const countUntil = async (...request) => (await stepUntil(...request)).steps;

/** A saved state at `x`, for a method whose paper also sets the point before it. */
export const whole = (x) => ({ length: x.length, values: Float64Array.from(x) });

export function expectCounts(found, expected, slack, share = 0) {
  const near = (count, k) =>
    Math.abs(count - expected[k]) <= Math.max(slack, share * expected[k]) ? expected[k] : count;
  expect(found.map(near)).toEqual(expected);
}

export const each = (items, run) => Promise.all(items.map(run));
export const filled = (length, value) => Array(length).fill(value);
export const scale = (factor, v) =>
  v.map((it) => (Array.isArray(it) ? scale(factor, it) : factor * it));
export const distance = (u, v) => norm(u.map((value, k) => value - (v[k] ?? v)));
export const largestError = (u, v) => Math.max(...u.map((value, k) => Math.abs(value - v[k])));
export const l1Norm = (x) => dot(x, x.map(Math.sign));

export const outsideBox = (z, lower, upper) =>
  norm(z.map((v, i) => Math.max((lower[i] ?? lower) - v, v - (upper[i] ?? upper), 0)));
export const outsideBall = (z, center, radius) => Math.max(distance(z, center) - radius, 0);

export const box = (lower, upper) => ({ type: 'box', lower, upper });
export const ball = (center, radius) => ({ type: 'ball', center, radius });
export const point = (value) => ({ type: 'point', value });
export const twoSets = (C, operator, Q) => ({ constraints: [{ set: C }, { operator, set: Q }] });

/** A caller's set with no projection. */
export const level = (value, slope, modulus = 0) => ({
  modulus,
  value: (x) => value([...x]),
  subgradient: (x, out) => out.set(slope([...x])),
});

export function drawing(seed) {
  const random = new Random(1 + 7919 * seed);
  const between = (low, high) => low + (high - low) * random.uniform();
  const list = (length, low, high) => Array.from({ length }, () => between(low, high));
  const normal = (rows, columns) => grid(rows, columns, () => random.normal());
  return { between, list, normal };
}

const A = grid(60, 128, (i, j) => Math.sin((i + 1) * (j + 1) ** 2 + (i + 1) ** 2));
const planted = spikes(128, { 9: 1.5, 39: -2, 69: 1, 99: -0.5 });
export const sines = { A, planted, b: times(A, planted), norm: 12.447566 };
