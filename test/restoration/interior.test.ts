import { readFileSync } from 'node:fs';
import { Space } from '@proxfleet/collectives/internal';
import { blurStencil, matrixOperator } from '@proxfleet/operators/internal';
import { beginRestoration } from '@proxfleet/solvers/internal';
import { describe, expect, it } from 'vitest';
import { InteriorPointMethod } from '../../packages/solvers/src/restoration/interior/engine.js';
import { SparseInverse } from '../../packages/solvers/src/restoration/interior/sparse-inverse.js';
import { paperBlur } from '../../tools/bench/restoration/damage.js';
import { dot, stored } from '../support/lasso.js';
import { solveOn } from '../support/nodes.js';
import { dataFile } from '../support/requirements.js';
import { barAndDisc, OPTIMA, run, square } from './in-process.js';

const image = barAndDisc();

function solve(g, model, tolerance = 1e-6) {
  const method = beginRestoration(model.loss === 'l1' ? 'lad-ipm' : 'lmn-ipm', square(g, model));
  return { ...run(method, tolerance), innerSteps: method.save().control.innerSteps };
}

it('has the stated test image', () => {
  expect(image.reduce((sum, value) => sum + value)).toBeCloseTo(120.6418, 4);
});

describe.each(OPTIMA)('$loss, positive $positive', (model) => {
  const absolute = model.loss === 'l1';

  it('reaches the optimum, in any units', () => {
    const { status, objective, iterations, innerSteps, x } = solve(image, model);
    expect(status).toBe('converged');
    expect(Math.abs(objective / model.optimum - 1)).toBeLessThan(2e-6);
    expect(iterations).toBeLessThanOrEqual(absolute ? 70 : 35);
    expect(innerSteps).toBeLessThanOrEqual(4000);
    expect(Math.min(...x) >= 0).toBe(model.positive);

    for (const [κ, β] of [
      [1, 255],
      [1e-3, 1e3],
      [1e3, 1e-3],
    ]) {
      const kernel = { ...paperBlur, values: paperBlur.values.map((value) => κ * value) };
      const lambda = model.lambda * κ * (absolute ? 1 : β);
      const scaled = solve(
        image.map((value) => β * value),
        { ...model, kernel, lambda },
      );
      const optimum = model.optimum * β ** (absolute ? 1 : 2);
      expect(Math.abs(scaled.objective / optimum - 1)).toBeLessThan(2e-6);
      expect(Math.abs(scaled.iterations - iterations)).toBeLessThanOrEqual(2);
    }
  });

  it('takes flat images', () => {
    for (const level of [0, 0.5]) {
      const flat = solve(new Float64Array(576).fill(level), model);
      expect(flat).toMatchObject({ status: 'converged', iterations: 0 });
      expect(flat.x[100]).toBeCloseTo(level, 12);
    }
    const { objective } = solve(new Float64Array(576).fill(-0.5), model);
    expect(objective).toBeCloseTo(model.positive ? (absolute ? 288 : 72) : 0, 3);
  });
});

it('stalls, at the optimum, on a tolerance that rounding rules out', () => {
  const { status, objective } = solve(image, OPTIMA[2], 0);
  expect(status).toBe('stalled');
  expect(objective / OPTIMA[2].optimum).toBeCloseTo(1, 7);
});

it("fits the diabetes data by least absolute deviation, with Jacobi's preconditioner", (context) => {
  const lines = readFileSync(dataFile(context, 'csv/diabetes.tab.txt'), 'utf8').trim().split('\n');
  const table = lines.slice(1).map((line) => line.split('\t').map(Number));
  const K = table.map((row) => row.with(10, 1));
  const { apply, applyAdjoint } = matrixOperator(stored(K, 'row-major'));
  const method = new InteriorPointMethod({
    ...{ domain: new Space(11), range: new Space(K.length), apply, applyAdjoint },
    ...{ positive: false, level: 0, scale: 0.25, floor: 0, rounding: 0 },
    target: Float64Array.from(table, (row) => row[10]),
    preconditioner(weights) {
      const diagonal = K[0].map((_, j) =>
        K.reduce((sum, row, i) => sum + weights[i] * row[j] ** 2, 0),
      );
      return (x, out) => out.set(x.map((value, j) => value / diagonal[j]));
    },
  });
  expect(Math.abs(run(method, 1e-8).objective / 19024.3433 - 1)).toBeLessThan(1e-7);
});

it.each([576, 2738, 6786, 12456, 19496].map((entries, order) => ({ entries, order })))(
  'builds an inverse factor of order $order with $entries entries and a unit diagonal of LBLᵀ',
  ({ entries, order }) => {
    const { strips, differences: R } = square(image, OPTIMA[0]);
    const H = blurStencil(strips, paperBlur, 'reflect');
    const inverse = new SparseInverse(strips, order);
    inverse.update([H.gram(H.range.zeros().fill(1), 2), R.gram(R.range.zeros().fill(1), 0.001)]);
    const { factor } = inverse;
    expect(factor.filter(Boolean)).toHaveLength(entries);

    const [size, across] = [factor.length / 576, 2 * order + 1];
    const [blurred, field] = [H.range.zeros(), R.range.zeros()];
    for (let pixel = 0; pixel < 576; pixel++) {
      const row = new Float64Array(576);
      for (let k = 0; k < size; k++) {
        const value = factor[(Math.floor(pixel / 24) * size + k) * 24 + (pixel % 24)];
        if (value)
          row[pixel + (Math.floor(k / across) - order) * 24 + (k % across) - order] = value;
      }
      H.apply(row, blurred);
      R.apply(row, field);
      expect(2 * dot(blurred, blurred) + 0.001 * dot(field, field)).toBeCloseTo(1, 10);
    }
  },
);

it('has one preconditioner on any ranks, even with strips thinner than its reach', async () => {
  const job = {
    ...{ kind: 'restoration', method: 'lad-ipm', lambda: 0.1, maxIter: 4, options: { order: 4 } },
    image: { shape: [9, 24], values: image.subarray(0, 9 * 24) },
    blur: { shape: [7, 7], values: paperBlur.values },
  };
  // The inner solves are rough, so another preconditioner would give quite another point.
  const [one, many] = [await solveOn([1], job), await solveOn([3, 1], job)];
  expect([...many.x]).toEqual([...one.x].map((value) => expect.closeTo(value, 9)));
});
