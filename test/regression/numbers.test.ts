// Inputs that trip solvers. Every expected value is a closed form.
import { describe, expect, it } from 'vitest';
import { grid, randomProblem, relativeError, stored, times } from '../support/lasso.js';
import { solveOn } from '../support/nodes.js';

const LAYOUTS = ['row-major', 'column-major', 'csr', 'csc'];
const column = (...values) => values.map((value) => [value]);
const near = (values, digits = 5) => values.map((value) => expect.closeTo(value, digits));

describe.each(['working-set', 'pbc-homotopy', 'pbcdca-homotopy', 'fista-restart'])(
  '%s',
  (method) => {
    const attempt = (job, threads = 1) =>
      solveOn([threads], { kind: 'regression', method, ...job });
    async function fit(job, threads) {
      const result = await attempt(job, threads);
      expect(result.status).toBe('converged');
      return { ...result, x: [...result.x] };
    }

    it.each([1, 1e6, 1e-6])('has no default that depends on units (× %d)', async (factor) => {
      const { x } = await fit({
        matrix: [
          [1, 0],
          [0, 1],
        ],
        target: [3 * factor, factor],
        lambda: 2 * factor,
      });
      expect([x[0] / factor, x[1]]).toEqual([expect.closeTo(1, 5), 0]);
    });

    it('does not take a point that merely fits for the optimum', async () => {
      const job = { matrix: [[1, 2]], target: [2], lambda: 1e-8 };
      expect((await attempt({ ...job, start: [2, 0], maxIter: 0 })).status).toBe('iteration-limit');
      for (const start of [0, [2, 0]])
        expect((await fit({ ...job, start })).x).toEqual(near([0, 1]));
    });

    it.each([
      [{ lambda: 1 }, 1.9, 0.3],
      [{ alpha: 1 }, 1.5, 1.5],
      [{ alpha: 1, standardize: true }, 2 - Math.SQRT1_2, 3 * Math.SQRT1_2],
    ])('fits a line with %j', async (strength, slope, intercept) => {
      const result = await fit({
        matrix: column(1, 2, 3, 4, 5),
        target: [2, 4, 6, 8, 10],
        intercept: true,
        ...strength,
      });
      expect([result.x[0], result.intercept]).toEqual(near([slope, intercept]));
    });

    it('gives one fit and one path whether data is dense or sparse', async () => {
      const paths = [];
      for (const layout of LAYOUTS) {
        const job = {
          matrix: stored(column(0, 0, 1, 1), layout),
          target: [5, 5, 7, 7],
          intercept: true,
        };
        const { x, intercept } = await fit({ ...job, lambda: 0.5 });
        expect([x[0], intercept]).toEqual(near([1.5, 5.25]));
        const { path } = await fit({ ...job, pathLength: 8, minRatio: 0.01 });
        expect(path.map(({ objective }) => objective)).toEqual(
          near(path.map(({ lambda }) => 2 * lambda - lambda ** 2 / 2)),
        );
        paths.push(path.flatMap(({ lambda, error }) => [lambda, error]));
      }
      for (const path of paths) expect(path).toEqual(near(paths[0], 10));
    });

    it.each(LAYOUTS)('gives 0 to empty and constant columns (%s)', async (layout) => {
      // The last column is empty in whichever fold leaves out row 3.
      const matrix = grid(15, 4, (i, j) => [i, 0, 14.62, Number(i === 3)][j]);
      const job = {
        matrix: stored(matrix, layout),
        target: matrix.map(([i]) => 1 + 2 * i),
        intercept: true,
        standardize: true,
      };
      for (const strength of [{ lambda: 0.1 }, { lambda: 0 }, { pathLength: 6, minRatio: 0.01 }]) {
        const { x, intercept, path = [] } = await fit({ ...job, ...strength }, 2);
        expect(x).toEqual([expect.closeTo(2, 1), 0, 0, expect.closeTo(0, 5)]);
        expect([intercept, ...path.map(({ error }) => error)].every(Number.isFinite)).toBe(true);
      }
    });

    it.each(LAYOUTS)('loses no digits to timestamps (%s)', async (layout) => {
      const ticks = Array.from({ length: 40 }, (_, i) => i + ((i * i) % 7) / 8);
      const target = ticks.map((tick, i) => 3 * tick + Math.sin(i));
      const centre = (v) => v.map((value) => value - v.reduce((sum, entry) => sum + entry) / 40);
      const [t, b] = [centre(ticks), centre(target)];
      const slope =
        (t.reduce((sum, value, i) => sum + value * b[i], 0) - 5) /
        t.reduce((sum, value) => sum + value ** 2, 0);
      for (const partition of ['rows', 'columns']) {
        const matrix = stored(column(...ticks.map((tick) => 1.7e9 + tick)), layout);
        const { x, intercept } = await fit(
          { matrix, target, lambda: 5, intercept: true, partition, tol: 1e-13 },
          3,
        );
        expect(x[0]).toBeCloseTo(slope, 11);
        expect(intercept + x[0] * (1.7e9 + ticks[0] - t[0])).toBeCloseTo(target[0] - b[0], 4);
      }
    });

    it('splits a repeated column the same way on every run', async () => {
      const job = {
        matrix: [
          [1, 1],
          [2, 2],
        ],
        target: [2, 4],
        lambda: 1,
      };
      const { x } = await fit(job, 2);
      expect(Math.min(...x)).toBeGreaterThanOrEqual(0);
      expect(x[0] + x[1]).toBeCloseTo(1.8, 5);
      expect((await fit(job, 2)).x).toEqual(x);
    });

    it('solves least squares when λ = 0, certified by the gradient', async () => {
      const job = {
        matrix: [
          [1, 0],
          [0, 1],
          [1, 1],
        ],
        lambda: 0,
      };
      const { x, certificate } = await fit({ ...job, target: [1, 2, 4] });
      expect(x).toEqual(near([4 / 3, 7 / 3]));
      expect(certificate.kind).toBe('residual');
      expect((await fit({ ...job, target: [1, 2, 3] })).x).toEqual(near([1, 2], 8));
      expect((await fit({ ...job, target: [-3, 2, 1], positive: true })).x).toEqual([
        0,
        expect.closeTo(1.5, 5),
      ]);
    });

    it.each([
      ['a zero target', { target: 0, lambdaRatio: 0.1 }],
      ['a constant target', { target: 0.1, intercept: true }],
      ['a zero matrix', { matrix: grid(3, 2, () => 0), lambda: 1 }],
      [
        'a zero matrix and no λ',
        {
          matrix: stored(
            grid(3, 2, () => 0),
            'csc',
          ),
        },
      ],
      ['a large λ', { lambda: 1000 }],
      ['the largest useful λ', { lambdaRatio: 1 }],
      ['one row with an intercept', { matrix: [[1, 2]], target: [5], intercept: true }],
    ])('is done at once with %s', async (_, change) => {
      const { x, iterations } = await fit(
        {
          matrix: [
            [1, 2],
            [3, 4],
            [5, 7],
          ],
          target: [1, 2, 3],
          ...change,
        },
        2,
      );
      expect([x, iterations]).toEqual([[0, 0], 0]);
    });

    it.each([1, 3])('sums float32 entries exactly on %i ranks', async (ranks) => {
      // Aᵀ·1 is the column's sum, and is what lambdaRatio is a share of.
      for (const layout of LAYOUTS) {
        const matrix = stored(column(16777216, 1, 1, 1, 1), layout, Float32Array);
        expect(
          (await fit({ matrix, target: 1, lambdaRatio: 1, partition: 'rows' }, ranks)).lambda,
        ).toBe(16777220);
      }
    });

    it.each([1, 3, 12])('copes with empty shards on %i ranks', async (ranks) => {
      for (const partition of ['rows', 'columns']) {
        const job = {
          matrix: grid(10, 1, () => 1),
          target: [1, 2, 3, 4, 5, 6, 7, 8, 9, 10],
          lambda: 5,
          partition,
        };
        expect(await fit(job, ranks)).toMatchObject({ x: near([5]), ranks });
      }
    });

    it.each([
      [
        {
          matrix: stored(
            [
              [1, 2],
              [3, NaN],
              [5, 6],
            ],
            'csc',
          ),
        },
        /NaN at row 2, column 2/,
      ],
      [
        {
          matrix: stored(
            [
              [1, 2],
              [3, 4],
              [-Infinity, 6],
            ],
            'row-major',
          ),
        },
        /-Infinity at row 3, column 1/,
      ],
      [{ target: Float64Array.of(1, Infinity, 3) }, /target holds Infinity at entry 2/],
      [{ target: [1, 2] }, /3 × 2, but the target has 2/],
      [{ start: [1, 2, 3] }, /3 × 2, but the start has 3/],
    ])('refuses bad data by its place (%#)', async (change, message) => {
      const job = {
        matrix: [
          [1, 2],
          [3, 4],
          [5, 6],
        ],
        target: [1, 2, 3],
        lambda: 1,
        ...change,
      };
      await expect(attempt(job, 2)).rejects.toMatchObject({
        code: 'input',
        message: expect.stringMatching(message),
      });
    });
  },
);

it('soft-thresholds complex entries by their modulus', async () => {
  const target = { values: Float64Array.of(3, 4, 0, 0, 0, 0.5), complex: true };
  const result = await solveOn([2], { kind: 'regression', target, lambda: 1, tol: 1e-12 });
  expect(result).toMatchObject({
    status: 'converged',
    method: 'fista-restart',
    complex: true,
    shape: [3],
  });
  expect([...result.x]).toEqual(near([2.4, 3.2, 0, 0, 0, 0], 9));
});

it('solves with a complex matrix', async () => {
  // A = [[0, i], [1, 0]] is unitary, so x is the soft threshold of Aᴴb = (b₂, −i·b₁).
  const matrix = {
    layout: 'row-major',
    rows: 2,
    columns: 2,
    complex: true,
    values: Float64Array.of(0, 0, 0, 1, 1, 0, 0, 0),
  };
  const target = { values: Float64Array.of(3, 4, 0, 2), complex: true };
  const { x } = await solveOn([1, 1], {
    kind: 'regression',
    matrix,
    target,
    lambda: 1,
    tol: 1e-12,
  });
  expect([...x]).toEqual(near([0, 1, 3.2, -2.4], 9));
});

it.each([0.02, 1, 1e300])(
  'calls a forced step of %d diverged or stalled, and keeps a finite point',
  async (step) => {
    const job = {
      ...randomProblem(30, 50),
      lambdaRatio: 0.1,
      method: 'fista-restart',
      options: { step },
    };
    const result = await solveOn([2], job);
    expect(['diverged', 'stalled']).toContain(result.status);
    expect([result.objective, result.certificate.value, ...result.x].every(Number.isFinite)).toBe(
      true,
    );
  },
);

it('stalls, and does not converge, at a tolerance below rounding', async () => {
  const result = await solveOn([1], { ...randomProblem(30, 50), lambdaRatio: 1e-6, tol: 1e-30 });
  expect(result.status).toBe('stalled');
});

it.each([4096, 0])(
  'keeps the optimum while it chases a tolerance below rounding (maxGram %i)',
  async (maxGram) => {
    for (const seed of [1, 2, 3, 4]) {
      const { matrix } = randomProblem(48, 100, { seed });
      const truth = matrix[0].map((_, j) => (j % 40 === 0 ? 1 : 0));
      const job = {
        kind: 'regression',
        matrix,
        target: times(matrix, truth),
        lambdaRatio: 1e-5,
        tol: 1e-30,
        options: { maxGram },
      };
      expect(relativeError((await solveOn([1], job)).x, truth)).toBeLessThan(1e-4);
    }
  },
);
