// `node tools/recovery-plot.js [DRAWS]` measures how often each method recovers a planted signal as
// its nonzeros grow, draws docs/recovery.svg, and prints where each curve falls through one half.
import { writeFileSync } from 'node:fs';
import { lineCharts } from './bench/line-charts.js';
import { gaussian, relativeError } from './bench/pursuit/instances.js';
import { recover, regress } from './bench/pursuit/recover.js';
import { printTable } from './bench/tables.js';

const [ROWS, COLUMNS] = [100, 256];
const NONZEROS = [20, 25, 30, 35, 40, 45, 50, 55, 60, 65, 70];
const [ERROR, MAX_STEPS, LAMBDA_RATIO] = [1e-2, 3000, 1e-4];

const PANELS = [
  {
    title: 'Basis pursuit',
    solve: recover,
    methods: {
      l1: ['dr-ipm'],
      lp: ['fippp', 'ippp', 'cg-irls', 'pcm-lp'],
      log: ['pcm-log'],
      scad: ['pcm-scad', 'pla-scad'],
    },
  },
  {
    title: `Regression with lambdaRatio ${LAMBDA_RATIO.toExponential()}`,
    solve: (instance, job) => regress(instance, { ...job, lambdaRatio: LAMBDA_RATIO }),
    methods: {
      l1: ['working-set'],
      lp: ['concave-descent', 'lp-rls', 'cg-irls-lambda'],
      scad: ['concave-descent', 'qa-scad'],
      'l1-l2': ['pbcdca-homotopy'],
    },
  },
];

const draws = Number(process.argv[2] ?? 20);
if (!Number.isInteger(draws) || draws < 1) {
  console.error('The number of draws must be a whole number, at least 1.');
  process.exit(2);
}

/** Failures take longest, so a curve ends at its first zero. */
function curve(solve, method, type) {
  console.error(`Measuring ${method}…`);
  const points = [];
  for (const nonzeros of NONZEROS) {
    let successes = 0;
    for (let draw = 0; draw < draws; draw++) {
      const instance = gaussian(ROWS, COLUMNS, nonzeros, { seed: 1000 * nonzeros + draw });
      const { x } = solve(instance, { method, penalty: { type }, maxIter: MAX_STEPS });
      if (relativeError(x, instance.truth) <= ERROR) successes++;
    }
    points.push([nonzeros, (100 * successes) / draws]);
    if (successes === 0) break;
  }
  return { label: `${method} (${type})`, points };
}

function halfway({ points }) {
  const k = points.findIndex(([, rate]) => rate < 50);
  if (k <= 0) return k === 0 ? `under ${points[0][0]}` : `over ${points.at(-1)[0]}`;
  const [[left, high], [right, low]] = [points[k - 1], points[k]];
  return Math.round(left + ((right - left) * (high - 50)) / (high - low));
}

const panels = PANELS.map(({ title, solve, methods }) => ({
  title,
  curves: Object.entries(methods).flatMap(([type, ids]) => ids.map((id) => curve(solve, id, type))),
}));
const axes = {
  x: { label: `Nonzeros among ${COLUMNS}, from ${ROWS} Gaussian measurements`, ticks: NONZEROS },
  y: { label: `Recovered (% of ${draws} draws)`, ticks: [0, 25, 50, 75, 100] },
};
writeFileSync(new URL('../docs/recovery.svg', import.meta.url), lineCharts(panels, axes));
printTable(
  ['Method', 'Nonzeros at which half are recovered'],
  panels.flatMap(({ curves }) => curves.map((it) => [it.label, halfway(it)])),
);
