import { beginRestoration } from '@proxfleet/solvers/internal';
import { expect, it } from 'vitest';
import { grid, relativeError } from '../support/lasso.js';
import { solveOn } from '../support/nodes.js';
import { barAndDisc, OPTIMA, run, square } from './in-process.js';

const image = barAndDisc();
const admm = (g, model, tolerance, most?) =>
  run(beginRestoration('spectral-admm', square(g, model)), tolerance, most);

it.each(OPTIMA)('is within its certificate of the optimum: $loss, positive $positive', (model) => {
  for (const tolerance of [1e-2, 1e-3, 1e-5]) {
    const { status, objective, certificate } = admm(image, model, tolerance);
    expect(status).toBe('converged');
    expect(1 - model.optimum / objective).toBeGreaterThan(-1e-8);
    expect(1 - model.optimum / objective).toBeLessThan(certificate.value);
  }
});

it('finds the location of Huber under a weight that flattens the image', () => {
  // Three pixels lie within the knee of 1 and one far beyond it, so 3x − (0 + 0.2 + 0.4) = 1.
  const model = { loss: 'huber', knee: 1, lambda: 10 };
  const { x, objective } = admm(Float64Array.of(0, 0.2, 0.4, 50), model, 1e-9);
  const level = 1.6 / 3;
  const near = [0, 0.2, 0.4].reduce((sum, value) => sum + (value - level) ** 2 / 2, 0);
  expect([...x]).toEqual(Array(4).fill(expect.closeTo(level, 6)));
  expect(objective).toBeCloseTo(near + 50 - level - 0.5, 6);
});

it('gives the image back for λ = 0, and its mean for a huge λ', () => {
  expect(admm(image, { lambda: 0 }, 1e-6)).toMatchObject({ status: 'converged', x: image });
  const { status, x } = admm(image, { ...OPTIMA[3], lambda: 1e6 }, 1e-3);
  expect(status).toBe('converged');
  expect([x[0], x[300]]).toEqual(Array(2).fill(expect.closeTo(120.6418 / 576, 3)));
});

it.each(['reflect', 'periodic'])(
  'gives one answer with a large lopsided kernel, %s, on more ranks than rows',
  async (boundary) => {
    const job = {
      ...{ kind: 'restoration', boundary, lambda: 0.01, maxIter: 20, tol: 0 },
      blur: grid(13, 14, (i, j) => 1 + Math.sin(i * j + i) + (i === 5 && j === 7 ? 100 : 0)),
    };
    for (const shape of [
      [3, 20, 3],
      [48, 12],
    ]) {
      const values = image.subarray(
        0,
        shape.reduce((product, size) => product * size),
      );
      const one = await solveOn([1], { ...job, image: { shape, values } });
      const many = await solveOn([3, 1], { ...job, image: { shape, values } });
      expect(relativeError(many.x, one.x)).toBeLessThan(1e-10);
    }
  },
);
