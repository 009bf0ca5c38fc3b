import { gaussian } from '../../tools/bench/regression/problems.js';
import { chain } from '../splitting/families.js';
import { randomProblem, stored } from '../support/lasso.js';

const wide = randomProblem(70, 260);
const tall = randomProblem(400, 150, { density: 0.3 });
const small = randomProblem(30, 40);
const { matrix, target, error: noise } = gaussian(24, 40, 3, { sigma: 0.05 });
const planted = { kind: 'regression', matrix, target };
const [lp, scad, difference] = ['lp', 'scad', 'l1-l2'].map((type) => ({ penalty: { type } }));
const [byRows, short] = [{ partition: 'rows' }, { options: { stages: 8 } }];

/** Each method meets both partitions, or shares its engine with one that meets the other. */
const named = [
  ['concave-descent', { lambdaRatio: 0.01, ...lp }],
  ['concave-descent', { lambdaRatio: 0.01, ...scad, ...byRows, intercept: true }],
  ['concave-descent', { radius: 2.5 }],
  ['concave-gradient', { lambdaRatio: 0.01, ...lp }],
  ['concave-gradient', { lambdaRatio: 0.02, ...difference, ...byRows }],
  ['iga', { lambdaRatio: 0.05, ...byRows }],
  ['riga-r', { noise }],
  ['smoothing-cg', { lambdaRatio: 0.05 }],
  ['smoothing-cg', { lambdaRatio: 0.05, ...byRows }],
  ['nonnegative-ipm', { lambdaRatio: 0.05 }],
  ['nonnegative-ipm', { lambdaRatio: 0.05, positive: true, ...byRows }],
  ['lp-rls', { lambdaRatio: 0.01, ...lp, ...short }],
  ['lp-rls-bisect', { noise, ...lp, options: { stages: 5 }, ...byRows }],
  ['pg-gcgm', { lambdaRatio: 0.05, ...byRows }],
  ['pg-sf', { radius: 2.5, ...difference }],
  ['igpm', { radius: 2.5 }],
  ['igpm-armijo', { radius: 2.5, positive: true, ...byRows }],
  ['igpm-bb', { noise }],
];

export default [
  ...named.map(([method, job]) => ({ ...planted, method, ...job })),
  { ...wide, lambdaRatio: 0.01, partition: 'columns' },
  { ...wide, lambdaRatio: 0.02, partition: 'rows', penalty: { type: 'l1-l2' } },
  {
    ...tall,
    matrix: stored(tall.matrix, 'csr'),
    lambdaRatio: 0.003,
    intercept: true,
    partition: 'rows',
  },
  { ...small, lambdaRatio: 0.1, penalty: { type: 'fused' }, partition: 'columns' },
  {
    ...small,
    lambdaRatio: 0.1,
    penalty: { type: 'group', groups: chain(9, 4, 8) },
    partition: 'rows',
  },
];
