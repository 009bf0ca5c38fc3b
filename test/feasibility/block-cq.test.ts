// Wang and He (2024). The counts are those of an independent NumPy implementation.
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { expand } from '@proxfleet/collectives/internal';
import { readArray } from '@proxfleet/formats';
import { matrixOperator } from '@proxfleet/operators';
import { expect, it } from 'vitest';
import { scratch } from '../support/command.js';
import { relativeError, times } from '../support/lasso.js';
import { python } from '../support/requirements.js';
import * as t from './stepping.js';

const METHODS = ['bcq', 'abcq', 'hbcq'];
const { A, b, planted, norm } = t.sines;
const around = (width, κ = 1) => [-width, width].map((by) => b.map((it) => κ * (it + by)));
/** The paper's block scale s, with the exact norm. */
const blockScale = (s, κ = 1) => ({ weights: [1, s ** -2], lipschitz: ((κ * norm) / s) ** 2 + 1 });
/** ½‖Ax − y‖². */
const gap = (iteration) =>
  t.distance(
    times(A, [...iteration.solution()]),
    expand(iteration.save().method.y).subarray(128),
  ) **
    2 /
  2;

it.each([
  [1e-3, [Infinity, 1183, Infinity]],
  [1, [444, 30, 51]],
  [1e3, [541, 313, 184]],
])('is blind to a factor of %f only with the balanced scale', async (κ, printed) => {
  const job = { ...t.twoSets(t.ball(0, 2), t.scale(κ, A), t.box(...around(1, κ))), start: 1 };
  const met = (x) => t.outsideBox(times(A, x), ...around(1)) <= 1e-6;
  const counts = (options) =>
    t.each(METHODS, (method) => t.countUntil({ ...job, method, options }, 1300, met));
  t.expectCounts(await counts(blockScale(κ * norm, κ)), [204, 15, 27], 2);
  t.expectCounts(await counts(blockScale(1, κ)), printed, 2);
});

it.each(METHODS)("%s reaches a QP solver's least gap", async (method) => {
  for (const s of [1, norm]) {
    const job = { ...t.twoSets(t.box(-0.03, 0.03), A, t.box(...around(0.1))), method };
    const { iteration } = await t.begin({ ...job, options: blockScale(s) });
    const gaps = t.filled(200, 0).map(() => (iteration.step(), gap(iteration)));
    expect(Math.min(...gaps.map((it) => Math.abs(it / 76.151085 - 1)))).toBeLessThan(1e-6);
    if (method === 'bcq') expect(gaps.filter((it, k) => it > gaps[k - 1] + 1e-12)).toEqual([]);
  }
});

it.each(METHODS)(
  '%s solves a lasso when a soft threshold stands for the projection',
  async (method) => {
    const threshold = 1 / (5 * (norm ** 2 + 1));
    const soft = {
      project: (x, out) =>
        x.forEach((v, j) => (out[j] = Math.sign(v) * Math.max(Math.abs(v) - threshold, 0))),
    };
    const { x } = await t.stepUntil(
      { ...t.twoSets(soft, A, t.point(b)), method, options: blockScale(1) },
      1000,
    );
    expect(Math.abs(t.l1Norm(x) + 2.5 * t.distance(times(A, x), b) ** 2 - 4.9870344)).toBeLessThan(
      1e-6,
    );
  },
);

const sparse = { ...t.twoSets({ type: 'sparse', nonzeros: 4 }, A, t.point(b)), method: 'hbcq' };

it('recovers a sparse vector on a set that is not convex', async () => {
  const met = (x) => relativeError(times(A, x), b) <= 1e-6;
  const { steps, x } = await t.stepUntil({ ...sparse, options: blockScale(1) }, 250, met);
  expect(steps).toBeLessThanOrEqual(250);
  expect(t.distance(x, planted)).toBeLessThanOrEqual(1e-5);
});

it('calls a wrong support stalled, and lowers its energy on the way there', async () => {
  const job = { ...sparse, options: { ...blockScale(1), inertia: 0.25, step: 0.495 } };
  const σ = ((1 - 0.25 - 0.495) * (norm ** 2 + 1)) / (2 * 0.495);
  const energies = [];
  await t.stepUntil(job, 600, (x, before) => {
    energies.push(t.distance(times(A, x), b) ** 2 / 2 + σ * t.distance(x, before) ** 2);
  });
  expect(energies.filter((it, k) => it > energies[k - 1] + 1e-12)).toEqual([]);
  const { status, x, distances } = await t.solveHere(job);
  expect([status, ...x.flatMap((value, j) => (value ? j + 1 : []))]).toEqual([
    'stalled',
    10,
    12,
    40,
    70,
  ]);
  expect(distances[1].distance ** 2 / 2).toBeCloseTo(3.50277, 5);
});

const DRAWS = `
import numpy as np
for k in range(10):
    r = np.random.default_rng(k)
    U = np.linalg.qr(r.random((500, 500)))[0]
    np.save(f'{k}.npy', U * r.uniform(0, 2000, 500) @ U.T)`;

it('takes about the steps of Table 1', async (context) => {
  const cwd = scratch();
  execFileSync(python(context, 'numpy'), ['-c', DRAWS], { cwd });
  const means = [0, 0, 0];
  for (let draw = 0; draw < 10; draw++) {
    const { values } = await readArray({ path: join(cwd, `${draw}.npy`) });
    const B = { layout: 'row-major', rows: 500, columns: 500, values };
    const { list } = t.drawing(draw);
    const Q = t.box(list(500, -20, -10), list(500, 50, 100));
    const [operator, image] = [matrixOperator(B), new Float64Array(500)];
    const met = (x) => (
      operator.apply(Float64Array.from(x), image),
      t.outsideBox([...image], Q.lower, Q.upper) <= 1e-6
    );
    const options = { weights: [1, 1], lipschitz: 2000 ** 2 + 1, image: 'zero' };
    const job = { ...t.twoSets(t.ball(0, 50), B, Q), start: list(500, 0, 1), options };
    for (const [k, method] of METHODS.entries())
      means[k] += (await t.countUntil({ ...job, method }, 3000, met)) / 10;
  }
  [600, 80, 90].forEach((most, k) => expect(means[k]).toBeLessThanOrEqual(most));
  expect(means[1]).toBeLessThan(means[0]);
});
