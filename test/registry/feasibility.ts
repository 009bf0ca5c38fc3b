// Each has one solution, so that all rank counts must agree on x.
import { box, drawing, filled, point } from '../feasibility/stepping.js';
import { grid, stored, times } from '../support/lasso.js';

const { normal, list } = drawing(1);
const x = list(5, 0, 1);
const exactly = (operator) => ({ operator, set: point(times(operator, x)) });
const constraints = [{ set: box(0, 1) }, exactly(normal(12, 5)), exactly(normal(9, 5))];
const job = { kind: 'feasibility', constraints };
const anchored = { ...job, nearest: 2 };

const banded = grid(9, 9, (i, j) => [4, -1][Math.abs(i - j)] ?? 0);
const system = { kind: 'fixed-point', matrix: stored(banded, 'csc'), target: filled(9, 1) };

export default [
  ...['sets', 'rows', 'columns'].map((partition) => ({ ...job, partition })),
  { ...anchored, method: 'quasi-newton-projection', partition: 'rows' },
  { ...job, method: 'quasi-newton-projection', partition: 'columns' },
  { ...system, maps: [{ type: 'jacobi' }, { type: 'sor' }] },
  {
    ...system,
    maps: [{ type: 'jacobi' }, { type: 'prox-gradient', lambda: 0 }],
    partition: 'rows',
  },
];
