// The papers' larger experiments. Each gives rows of what was measured, its value, and its allowed range.
import { Random } from '@proxfleet/core/internal';
import { fluorescence } from './fluorescence.js';
import { beginHere, denseMatrix, fitHere } from './in-process.js';
import { errorOf, gaussian, orthonormalRows } from './problems.js';
import { untilStill } from './until-still.js';
import { volume } from './volume.js';

const converged = ({ status }) => Number(status === 'converged');

/** Of `draws` signals with K of 512 entries and 200 noisy samples, how many each method finds to 29 dB. */
export function lpRecoveries(methods, K, draws) {
  const counts = methods.map(() => 0);
  for (let seed = 1; seed <= draws; seed++) {
    const problem = gaussian(200, 512, K, { seed, sigma: 0.01, size: 10, shape: orthonormalRows });
    problem.matrix = denseMatrix(problem.matrix);
    // With ‖A‖ = 1, the normalised noise is σ/‖Aᵀb‖∞.
    const σ = 0.01 / fitHere({ ...problem, lambdaRatio: 1 }).lambda;
    const job = { ...problem, penalty: { type: 'lp', p: 0.1 }, lambdaRatio: 10 * σ ** 1.9 };
    methods.forEach((method, k) => {
      const result = fitHere({ ...job, method });
      if (converged(result) && errorOf(result, problem) < 10 ** (-29 / 20)) counts[k]++;
    });
  }
  return counts;
}

function ballTable(rows, columns, expected) {
  const problem = gaussian(rows, columns, 100);
  problem.matrix = denseMatrix(problem.matrix);
  const step = 0.5 / (Math.sqrt(rows) + Math.sqrt(columns)) ** 2;
  const found = untilStill({
    ...problem,
    method: 'igpm',
    radius: 100,
    options: { gamma: 1, step },
  });
  return Object.entries(expected).map(([figure, value]) => [
    `${rows} × ${columns}, exact projections: ${figure} (paper: ${value})`,
    found[figure],
    [0.7 * value, 1.3 * value],
  ]);
}

export const experiments = {
  'lp-rls': () => [
    ['80 of 512 from 200 samples: successes in 20', lpRecoveries(['lp-rls'], 80, 20)[0], [18, 20]],
  ],

  'smoothing-cg'() {
    const problem = gaussian(1000, 2000, 50, { size: Math.sqrt(50) });
    const result = fitHere({
      ...problem,
      method: 'smoothing-cg',
      lambdaRatio: 1e-3,
      tol: 1e-4,
      maxIter: 5000,
    });
    return [
      ['1000 × 2000: steps to a gap of 1e-4', result.iterations, [0, 500]],
      ['relative error', errorOf(result, problem), [0, 6e-3]],
    ];
  },

  'nonnegative-ipm'() {
    const random = new Random(1);
    const problem = volume(256, 16, () => random.uniform());
    const result = fitHere({
      ...problem,
      method: 'nonnegative-ipm',
      positive: true,
      lambda: 1e-6,
      maxIter: 61,
    });
    return [
      [
        '2²⁰ voxels from one image: steps to converge',
        converged(result) ? result.iterations : Infinity,
        [0, 60],
      ],
      ['products', result.products, [0, Infinity]],
      ['relative error', errorOf(result, problem), [0, 0.02]],
    ];
  },

  igpm: () => [
    ...ballTable(10000, 2000, { steps: 44.65, passes: 189.1 }),
    ...ballTable(2000, 10000, { steps: 479.5, passes: 2875 }),
  ],

  'riga-r'() {
    const problem = fluorescence();
    const { iteration } = beginHere({ ...problem, method: 'riga-r', lambdaRatio: 1e-4 });
    const run = (steps) => Array.from({ length: steps }, () => iteration.step());
    run(1000);
    const { objective } = iteration.assess();
    run(3000);
    return [
      ['fluorescence tomography: objective after 1000 steps', objective, [0.295, 0.3]],
      ['relative error after 4000', errorOf({ x: iteration.solution() }, problem), [0, 0.7]],
    ];
  },
};
