import { gaussian } from '../../tools/bench/pursuit/instances.js';

function job({ matrix, target, noise }, more) {
  return { kind: 'basis-pursuit', matrix, target, noise, ...more };
}

const sparse = gaussian(24, 60, 4);
const noisy = gaussian(24, 60, 4, { σ: 1e-3 });
// Its solution has as many nonzeros as there are rows.
const dense = gaussian(30, 70, 25, { seed: 2 });
const [lp, scad, log] = ['lp', 'scad', 'log'].map((type) => ({ type }));

function regression(more) {
  const { matrix, target } = noisy;
  return { kind: 'regression', matrix, target, lambdaRatio: 0.02, ...more };
}

export default [
  job(dense, { method: 'dr-ipm' }),
  job(noisy, { method: 'irls', penalty: lp }),
  job(sparse, { method: 'cg-irls' }),
  job(noisy, { method: 'pla-scad', penalty: scad }),
  job(noisy, { method: 'pcm-scad', penalty: scad }),
  job(noisy, { method: 'pcm-lp', penalty: lp }),
  job(noisy, { method: 'pcm-log', penalty: log }),
  job(sparse, { method: 'ippp', penalty: lp }),
  job(noisy, { method: 'fippp', penalty: lp }),
  regression({ method: 'irls-lambda', partition: 'rows' }),
  regression({ method: 'cg-irls-lambda', penalty: lp }),
  regression({ method: 'qa-scad', penalty: scad }),
];
