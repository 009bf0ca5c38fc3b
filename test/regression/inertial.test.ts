// A trace worked by hand; optima from coordinate descent; ceilings from a NumPy run of the same methods.
import { expect, it } from 'vitest';
import { dataFile } from '../support/requirements.js';
import {
  beginHere,
  chirp,
  expectOptimum,
  fitHere,
  formula,
  fourSpikes,
  near,
  readProblem,
  rescaled,
} from './checks.js';

const small = {
  matrix: [
    [1, 1],
    [0, 1],
  ],
  target: [3, 1],
  lambda: 0.5,
  options: { step: 0.3 },
};

it('follows the trace of riga-r, which restarts in its second step', () => {
  const { iteration } = beginHere({ ...small, method: 'riga-r' });
  for (const point of [
    [0.75, 1.05],
    [1.09275, 1.2675],
    [1.1959425, 1.18731375],
  ]) {
    iteration.step();
    expect([...iteration.solution()]).toEqual(near(point, 12));
  }
});

it.each(['riga-r', 'iga'])('%s does not diverge, as the printed momentum does', (method) => {
  const { iteration } = beginHere({ ...small, method });
  for (let step = 0; step < 150; step++) iteration.step();
  expect([...iteration.solution()]).toEqual(near([1.5, 1], 10));
});

it.each([
  ['riga-r', 150],
  ['iga', 200],
])('%s certifies a lasso within %d steps in any units', (method, maxIter) => {
  for (const scale of [1, 1e3, 1e-3]) {
    const problem = rescaled(formula(chirp, fourSpikes([1.5, -2, 1, -0.5])), scale, scale);
    const result = fitHere({ ...problem, method, lambdaRatio: 0.01, tol: 1e-8, maxIter });
    expectOptimum(result, 2.8596034782 * scale ** 2, 1e-7);
  }
});

it('riga-r certifies correlated spectra within 20,000 steps', async (context) => {
  const problem = await readProblem(dataFile(context, 'csv/gasoline.csv'), 'octane');
  const job = { method: 'riga-r', intercept: true, lambdaRatio: 0.01, maxIter: 20000 };
  expectOptimum(fitHere({ ...problem, ...job }), 4.33580413, 1e-6);
});
