// Suantai, Kankam, Yambangwai and Cholamjiak (2022). The counts are an independent implementation's.
import { solve } from '@proxfleet/jobs';
import { describe, expect, it } from 'vitest';
import { audit, grid, norm, relativeError, stored, times } from '../support/lasso.js';
import * as t from './stepping.js';

const kind = 'fixed-point';
const maps = (...types) => types.map((type) => ({ type }));
const banded = (size) => grid(size, size, (i, j) => [4, -1, 0, -1][Math.abs(i - j)] ?? 0);
const still = (x, before) => t.distance(x, before) < 1e-7;
const printed = { blend: 'fading', inertia: 0.15, reach: 1 };

/** By Gaussian elimination. */
function solveDirectly(A, b) {
  const rows = A.map((row, i) => [...row, b[i]]);
  for (const [k, pivot] of rows.entries()) {
    for (const row of rows.filter((it) => it !== pivot && it[k] !== 0)) {
      const factor = row[k] / pivot[k];
      pivot.forEach((value, j) => (row[j] -= factor * value));
    }
  }
  return rows.map((row, k) => row.at(-1) / row[k]);
}

describe.each([
  [50, [921, 477, 477, 57, 57]],
  [100, [3684, 1896, 1896, 114, 114]],
])('a linear system of size %i', (size, counts) => {
  const sets = [
    ['jacobi'],
    ['gauss-seidel'],
    ['jacobi', 'gauss-seidel'],
    ['sor'],
    ['jacobi', 'gauss-seidel', 'sor'],
  ];
  const answer = solveDirectly(banded(size), t.filled(size, 1));

  it('takes the steps of its best map', async () => {
    const matrix = stored(banded(size), size === 50 ? 'csr' : 'csc');
    const saved = { u: t.whole(t.filled(size, 0.5)), previous: t.whole(t.filled(size, 1)) };
    const runs = await t.each(sets, (types) =>
      t.stepUntil(
        { kind, matrix, target: 1, maps: maps(...types), options: printed },
        4000,
        still,
        saved,
      ),
    );
    t.expectCounts(
      runs.map(({ steps }) => steps),
      counts,
      1,
      0.02,
    );
    for (const { x } of runs) expect(relativeError(x, answer)).toBeLessThanOrEqual(1e-7);
  });
});

it.each(['row-major', 'column-major'])('sweeps an unsymmetric matrix stored %s', async (layout) => {
  const A = grid(12, 12, (i, j) => (i === j ? -9 : Math.sin(i + 3 * j)));
  for (const type of ['jacobi', 'gauss-seidel', 'sor']) {
    const { status, x } = await t.solveHere({
      kind,
      matrix: stored(A, layout),
      target: 1,
      maps: maps(type),
    });
    expect(status).toBe('converged');
    expect(relativeError(x, solveDirectly(A, t.filled(12, 1)))).toBeLessThan(1e-5);
  }
});

const planes = (κ) => ({
  kind,
  maps: [
    [1, 1, 0],
    [0, 1, 1],
  ].map((normal) => ({ type: 'projection', set: { type: 'hyperplane', normal, offset: 2 * κ } })),
  start: t.scale(κ, [3, -1, 2]),
  nearest: 0,
});
const least = [2 / 3, 4 / 3, 2 / 3];

it.each([1, 1e-6, 1e6])('selects the least common point, in units of %f', async (κ) => {
  const error = ({ x }) => t.distance(t.scale(1 / κ, x), least);
  expect(error(await t.stepUntil(planes(κ), 1000))).toBeLessThanOrEqual(5e-3);
  expect(error(await t.stepUntil(planes(κ), 10000))).toBeLessThanOrEqual(5e-4);
  const result = await t.solveHere(planes(κ));
  expect(result.status).toBe('converged');
  expect(error(result)).toBeLessThan(2e-3 * norm(least));
});

describe('several measurements of one sparse signal', () => {
  const { normal, between } = t.drawing(4);
  const signal = t.filled(512, 0).map((_, j) => (j % 12 === 0 && j < 500 ? between(-2, 2) : 0));
  const measured = [0, 1, 2].map(() => {
    const rows = normal(256, 512);
    const clean = times(rows, signal);
    const target = normal(1, 256)[0].map(
      (noise, i) => clean[i] + (0.01 * norm(clean) * noise) / 16,
    );
    return {
      rows,
      map: { type: 'prox-gradient', matrix: stored(rows, 'row-major'), target, lambda: 1 },
    };
  });
  const recovered = (x) => t.distance(x, signal) ** 2 / 512 < 1e-4;

  it('solves the lasso of one', async () => {
    const [{ rows, map }] = measured;
    const job = { kind, maps: [{ ...map, lambda: 5 }], options: { inertia: 0.45, capped: false } };
    const { x } = await t.stepUntil(job, 1000, (now, before) => relativeError(now, before) < 1e-10);
    const lasso = await solve({
      kind: 'regression',
      matrix: map.matrix,
      target: map.target,
      lambda: 5,
      tol: 1e-12,
    });
    expect(relativeError(x, lasso.x)).toBeLessThanOrEqual(1e-6);
    const certified = await t.solveHere({ ...job, options: {} });
    expect(certified.status).toBe('converged');
    expect(
      audit({ matrix: rows, target: map.target }, { ...certified, lambda: 5 }).gap,
    ).toBeLessThan(1e-5);
  });

  it('halves the steps with each one more', async () => {
    // The largest singular value of such a matrix stays below √256 + √512 + 0.5.
    const step = 1.999 / (16 + Math.sqrt(512) + 0.5) ** 2;
    const options = { contraction: 0.9, slope: 5, offset: 6, inertia: 0.45, capped: false };
    const job = { kind, nearest: 0, start: normal(1, 512)[0], options };
    const [one, two, three] = await t.each([1, 2, 3], (count) =>
      t.countUntil(
        { ...job, maps: measured.slice(0, count).map(({ map }) => ({ ...map, step })) },
        2000,
        recovered,
      ),
    );
    expect(three).toBeLessThanOrEqual(Math.min(80, two / 2));
    expect(two).toBeLessThanOrEqual(Math.min(one / 2, 1000));
  });

  it('ends near the signal, and does not call that converged', async () => {
    const { status, x } = await t.solveHere({ kind, maps: measured.map(({ map }) => map) });
    expect([status, recovered(x)]).toEqual(['stalled', true]);
  });
});

it.each([
  [11, 0.3301],
  [21, 0.07355],
  [41, 0.01766],
  [101, 0.002771],
])('solves the heat equation on %i nodes to second order', async (nodes, error) => {
  const Δx = 1 / (nodes - 1);
  const [Δt, η] = [Δx ** 2 / 10, 2.5];
  const exact = (x, time) => (Math.exp(-100 * time) * Math.cos(4 * Math.PI * x)) / 10;
  const source = (x, time) => (400 * Math.PI ** 2 - 100) * exact(x, time);
  const inner = t.filled(nodes - 2, 0).map((_, i) => (i + 1) * Δx);
  const matrix = stored(
    grid(nodes - 2, nodes - 2, (i, j) => [1 + η, -η / 2][Math.abs(i - j)] ?? 0),
    'csr',
  );
  let u = inner.map((x) => exact(x, 0));
  for (let level = 0; level < Math.round(0.01 / Δt); level++) {
    const edge = exact(0, level * Δt) + exact(0, (level + 1) * Δt);
    const target = inner.map(
      (x, i) =>
        (1 - η) * u[i] +
        (η / 2) * ((u[i - 1] ?? edge) + (u[i + 1] ?? edge)) +
        Δt * source(x, (level + 0.5) * Δt),
    );
    const options = { ...printed, inertia: 0.121 };
    const job = {
      kind,
      matrix,
      target,
      start: u,
      maps: maps('jacobi', 'gauss-seidel', 'sor'),
      options,
    };
    u = (await t.stepUntil(job, 100, still)).x;
  }
  expect(
    relativeError(
      u,
      inner.map((x) => exact(x, 0.01)),
    ) / error,
  ).toBeCloseTo(1, 1.7);
});

it('does not take a tiny step for convergence', async () => {
  const system = { kind, matrix: banded(6), target: 1, start: 5, maxIter: 50 };
  for (const map of [
    { type: 'jacobi', omega: 1e-12 },
    { type: 'prox-gradient', lambda: 0.1, step: 1e-12 },
  ])
    expect((await t.solveHere({ ...system, maps: [map] })).status).toBe('iteration-limit');
});

it('caps the inertia that makes a rotation diverge', async () => {
  const [c, s] = [Math.cos(0.6), Math.sin(0.6)];
  const rotation = { apply: ([x, y], out) => out.set([c * x - s * y, s * x + c * y]) };
  const job = { kind, maps: [rotation], start: [1, 0] };
  const [free, capped] = await t.each([false, true], (cap) =>
    t.solveHere({ ...job, options: { inertia: 0.87, capped: cap } }),
  );
  expect([free.status, ...free.x.map(Number.isFinite)]).toEqual(['diverged', true, true]);
  expect(capped.status).toBe('converged');
  expect(norm(capped.x)).toBeLessThan(1e-6);
});

it.each([
  [
    {
      matrix: [
        [0, 1],
        [1, 1],
      ],
      target: 1,
      maps: maps('sor'),
    },
    /maps\[0\]: sor divides by the diagonal, which is 0 in row 1/,
  ],
  [{ matrix: [[1, 2]], target: 1, maps: maps('jacobi') }, /needs a square matrix, not 1 × 2/],
  [{ matrix: [[1]], maps: maps('jacobi') }, /maps\[0\]\.target: it is required/],
  [{ size: 2, maps: maps('jacobi') }, /maps\[0\]\.matrix: it is required/],
  [
    { matrix: { type: 'identity', size: 2 }, target: 1, maps: maps('sor') },
    /must be a list or a file/,
  ],
  [
    { matrix: [[1]], target: 1, maps: maps('sor'), partition: 'rows' },
    /sweep of maps\[0\] is serial/,
  ],
  [{ matrix: [[1]], target: 1, maps: maps('sor'), nearest: 0 }, /cannot find the nearest point/],
])('refuses bad job %#', (job, message) =>
  expect(t.solveHere({ kind, ...job })).rejects.toThrow(message),
);
