// What `auto` rests on for each form of regression, and the papers' larger experiments.
import { Random } from '@proxfleet/core';
import { compose, convolution, dct, restriction } from '@proxfleet/operators';
import { digits, printTable } from '../measure.js';
import { experiments, lpRecoveries } from '../regression/experiments.js';
import { denseMatrix, fitHere } from '../regression/in-process.js';
import { gaussian, sumOfSizes } from '../regression/problems.js';
import { volume } from '../regression/volume.js';

/** `count` positive spikes, seen through an operator with noise of size σ. */
function spikesUnder(matrix, count, σ) {
  const random = new Random(5);
  const [truth, clean] = [new Float64Array(matrix.columns), new Float64Array(matrix.rows)];
  for (let k = 0; k < count; k++) truth[random.integer(truth.length)] = Math.abs(random.normal());
  matrix.apply(truth, clean);
  return { matrix, target: clean.map((value) => value + σ * random.normal()), lambdaRatio: 0.01 };
}

const OPERATORS = {
  '800 of 4096 DCT coefficients'() {
    const rows = Int32Array.from({ length: 4096 }, (_, k) => k);
    new Random(1).shuffle(rows);
    return spikesUnder(
      compose(restriction(4096, rows.slice(0, 800).sort()), dct([4096])),
      60,
      0.003,
    );
  },
  'Blurred 32 × 32 image'() {
    const tap = (k) => Math.exp(-((k - 3) ** 2) / 4.5);
    const values = new Float64Array(49).map((_, k) => tap(k % 7) * tap(Math.floor(k / 7)));
    return spikesUnder(convolution([32, 32], { shape: [7, 7], values }), 30, 0.01);
  },
  '4 planes from one image': () => ({ ...volume(32, 4), lambdaRatio: 1e-4 }),
};

/** The same lasso solution asked for in each form, and its neighbours. */
function formsOf({ lambdaRatio, ...problem }) {
  const radius = sumOfSizes(fitHere({ ...problem, lambdaRatio }).x);
  const { misfit: noise } = fitHere({ ...problem, radius });
  const forms = {
    λ: { lambdaRatio },
    'λ, positive': { lambdaRatio, positive: true },
    radius: { radius },
    noise: { noise },
    'noise, positive': { noise: 1.5 * noise, positive: true },
    ℓp: { lambdaRatio: lambdaRatio / 10, penalty: { type: 'lp' } },
  };
  return Object.entries(forms).map(([name, form]) => [name, { ...problem, ...form }]);
}

/** One row for each form. The choice of `auto` is in bold, and a run that ends short is marked. */
function compare(problem, methods, figure) {
  return formsOf(problem).map(([name, job]) => {
    const chosen = fitHere({ ...job, maxIter: 0 }).method;
    const cells = methods.map((method) => {
      const started = performance.now();
      try {
        const result = fitHere({ ...job, method, maxIter: 20000 });
        const cell = figure(result, performance.now() - started);
        if (method === chosen && result.status !== 'converged')
          return `**${cell}, ${result.status}**`;
        return method === chosen
          ? `**${cell}**`
          : result.status === 'converged'
            ? cell
            : `> ${cell}`;
      } catch (error) {
        if (error.code === 'input') return '';
        throw error;
      }
    });
    return [name, ...cells];
  });
}

const BY_PRODUCTS = [
  'fista-restart',
  'nonnegative-ipm',
  'igpm-bb',
  'pg-gcgm',
  'concave-gradient',
  'lp-rls',
];

const CASES = {
  stored() {
    const problem = { ...gaussian(400, 2000, 40, { sigma: 0.5 }), lambdaRatio: 0.02 };
    const methods = ['working-set', 'concave-descent', ...BY_PRODUCTS];
    const rows = compare({ ...problem, matrix: denseMatrix(problem.matrix) }, methods, (_, time) =>
      digits(time),
    );
    console.log(
      'A stored 400 × 2000 Gaussian matrix: milliseconds on one thread. `auto` is in bold.\n',
    );
    printTable(['Form', ...methods], rows);
  },

  operators() {
    const rows = Object.entries(OPERATORS).flatMap(([name, make]) =>
      compare(make(), BY_PRODUCTS, ({ products }) => products).map((row) => [name, ...row]),
    );
    console.log('Operators: products with A and Aᵀ, in at most 20,000 steps. `auto` is in bold.\n');
    printTable(['Operator', 'Form', ...BY_PRODUCTS], rows);
  },

  minima() {
    const methods = ['lp-rls', 'concave-descent', 'concave-gradient'];
    console.log('ℓp with p = 0.1, 200 × 512: signals recovered to 29 dB, of 10.\n');
    printTable(
      ['Nonzeros', ...methods],
      [60, 80, 90].map((K) => [K, ...lpRecoveries(methods, K, 10)]),
    );
  },
};

export default function regression(cases) {
  const asked = (table) =>
    Object.keys(table).filter((name) => cases.length === 0 || cases.includes(name));
  for (const name of asked(CASES)) CASES[name]();
  const rows = asked(experiments).flatMap((name) => {
    console.error(`Running the experiment of ${name}…`);
    return experiments[name]().map(([what, value, [low, high]]) => [
      name,
      what,
      digits(value, 4),
      high === Infinity ? '' : `${digits(low, 4)} to ${digits(high, 4)}`,
      low <= value && value <= high ? 'met' : 'missed',
    ]);
  });
  if (rows.length > 0) printTable(['Method', 'Experiment', 'Measured', 'Allowed', ''], rows);
  const missed = rows.filter((row) => row.at(-1) === 'missed');
  if (missed.length > 0) throw new Error(`missed: ${missed.map(([, what]) => what).join('; ')}.`);
}
