import { chain } from '../splitting/families.js';
import { randomProblem, stored } from '../support/lasso.js';

const wide = randomProblem(70, 260);
const tall = randomProblem(400, 150, { density: 0.3 });
const small = randomProblem(30, 40);

export default [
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
