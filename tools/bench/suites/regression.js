// What `auto` rests on for each form of regression, and the papers' larger experiments.
import { Random } from '@proxfleet/core/internal';
import { compose, convolution, dct, restriction } from '@proxfleet/operators';
import { digits, printTable } from '../tables.js';
import { experiments, lpRecoveries } from '../regression/experiments.js';
import { beginHere, denseMatrix, fitHere } from '../regression/in-process.js';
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
  const [{ radius, misfit: noise }, nonnegative] = [false, true].map((positive) => {
    const { x } = fitHere({ ...problem, lambdaRatio, positive });
    return fitHere({ ...problem, radius: sumOfSizes(x), positive });
  });
  const forms = {
    λ: { lambdaRatio },
    'λ, positive': { lambdaRatio, positive: true },
    radius: { radius },
    noise: { noise },
    'noise, positive': { noise: nonnegative.misfit, positive: true },
    ℓp: { lambdaRatio: lambdaRatio / 10, penalty: { type: 'lp' } },
  };
  return Object.entries(forms).map(([name, form]) => [name, { ...problem, ...form }]);
}

/** What is done to a matrix of independent normal entries. */
const COLUMNS = {
  Independent: (matrix) => matrix,
  'Correlated by 0.95'(matrix) {
    for (const row of matrix)
      for (let j = 1; j < row.length; j++)
        row[j] = 0.95 * row[j - 1] + Math.sqrt(1 - 0.95 ** 2) * row[j];
    return matrix;
  },
  'Far from zero mean': (matrix) => matrix.map((row) => row.map((value) => value + 3)),
};

/** A short run is repeated, as its first time is mostly compiling. */
function bestTime(run) {
  const times = [];
  let result;
  while (times.length < 5 && !(times[0] > 300)) {
    const started = performance.now();
    result = run();
    times.push(performance.now() - started);
  }
  return { ...result, figure: digits(Math.min(...times)) };
}

function countProducts(run) {
  const result = run();
  return { ...result, figure: result.products };
}

/** The limit for the methods whose every step runs conjugate gradients. */
const LONG_STEPS = { 'nonnegative-ipm': 400, 'cg-irls-lambda': 1500 };

/** One row for each form. The choice of `auto` is in bold and must converge; the others are cut short. */
function compare(problem, methods, measure) {
  return formsOf(problem).map(([name, job]) => {
    const chosen = fitHere({ ...job, maxIter: 0 }).method;
    const cell = (method) => {
      const maxIter = method === chosen ? undefined : (LONG_STEPS[method] ?? 10000);
      const { status, figure } = measure(() => fitHere({ ...job, method, maxIter }));
      if (method !== chosen) return status === 'converged' ? figure : `> ${figure}`;
      if (status !== 'converged') throw new Error(`auto ended as ${status} on the form "${name}".`);
      return `**${figure}**`;
    };
    return [name, ...methods.map((method) => (accepts({ ...job, method }) ? cell(method) : ''))];
  });
}

function accepts(job) {
  try {
    return Boolean(beginHere(job));
  } catch (error) {
    if (error.code === 'input') return false;
    throw error;
  }
}

const BY_PRODUCTS = [
  'fista-restart',
  'nonnegative-ipm',
  'igpm-bb',
  'pg-gcgm',
  'cyclic-gp',
  'cg-irls-lambda',
  'concave-gradient',
  'lp-rls',
];

const CASES = {
  stored() {
    const methods = ['working-set', 'concave-descent', ...BY_PRODUCTS];
    const rows = Object.entries(COLUMNS).flatMap(([name, shape]) => {
      const { matrix, target } = gaussian(200, 1000, 20, { sigma: 0.5, shape });
      const problem = { matrix: denseMatrix(matrix), target, lambdaRatio: 0.02 };
      return compare(problem, methods, bestTime).map((row) => [name, ...row]);
    });
    console.log('Stored 200 × 1000 matrices: milliseconds on one thread. `auto` is in bold.\n');
    printTable(['Columns', 'Form', ...methods], rows);
  },

  operators() {
    const rows = Object.entries(OPERATORS).flatMap(([name, make]) =>
      compare(make(), BY_PRODUCTS, countProducts).map((row) => [name, ...row]),
    );
    console.log(
      'Operators: products with A and Aᵀ. `auto` is in bold; > marks a run that ended short.\n',
    );
    printTable(['Operator', 'Form', ...BY_PRODUCTS], rows);
  },

  minima() {
    const methods = ['lp-rls', 'concave-descent', 'concave-gradient', 'cg-irls-lambda'];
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
