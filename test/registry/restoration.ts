import { grid, randomProblem } from '../support/lasso.js';

const step = (i, j) => Number(i + j > 7) + 0.2 * Math.sin((9 * i + j + 1) ** 2);
const grey = { kind: 'restoration', image: grid(7, 9, step) };
const colour = {
  kind: 'restoration',
  image: { shape: [5, 6, 3], values: Float64Array.from(grid(5, 18, step).flat()) },
};

export default [
  { ...colour, method: 'cyclic-gp', penalty: 'second-order', lambda: 0.05 },
  { ...grey, method: 'lad-ipm', blur: 'gaussian:0.6', lambda: 0.3, positive: true, tol: 1e-7 },
  { ...colour, method: 'lmn-ipm', blur: 'gaussian:0.6', boundary: 'periodic', lambda: 0.05 },
  { ...colour, method: 'spectral-admm', blur: 'gaussian:0.8', noise: 'mixed', tol: 1e-4 },
  { ...randomProblem(30, 20), method: 'cyclic-gp', radius: 1, tol: 1e-11 },
];
