// Table 1 of Setzer, Steidl and Morgenthaler (2011): cyclic steps between two rivals on the ℓ1 ball.
import { Random } from '@proxfleet/core/internal';
import { kernels } from '@proxfleet/kernels/internal';
import { estimateSquaredNorm, ShardedOperator } from '@proxfleet/operators/internal';
import { l1Ball } from '@proxfleet/prox';
import { CyclicProjection } from '../../../packages/solvers/dist/restoration/cyclic/engine.js';
import { printTable } from '../tables.js';
import { denseProblem } from './dense-problem.js';

const [ROWS, COLUMNS, SPIKES, DRAWS] = [200, 1000, 25, 10];

/** A y for which Bᵀy is a subgradient of ‖·‖₁ at the optimum, by projections in turn. */
function certificateFor(operator, optimum) {
  const [y, pull] = [new Float64Array(ROWS), new Float64Array(ROWS)];
  const miss = new Float64Array(COLUMNS);
  for (let pass = 0; pass < 20_000; pass++) {
    operator.applyAdjoint(y, miss);
    miss.forEach((value, j) => {
      miss[j] -= Math.sign(optimum[j]) || Math.max(-1, Math.min(1, value));
    });
    if (kernels.dot(miss, miss) < 1e-16) return y;
    operator.apply(miss, pull);
    kernels.axpy(-1.9, pull, y);
  }
  return undefined;
}

/** A problem with ‖B‖ = 1 and a known optimum, which lies on the ball. */
function draw(random) {
  const raw = Array.from({ length: ROWS }, () =>
    Array.from({ length: COLUMNS }, () => random.normal()),
  );
  const unscaled = new ShardedOperator(denseProblem(raw, []).operator);
  const norm = Math.sqrt(estimateSquaredNorm(unscaled, { tolerance: 1e-8, maxSteps: 2000 }));
  const B = raw.map((row) => row.map((value) => value / norm));
  const optimum = Float64Array.from({ length: COLUMNS }, (_, j) =>
    j < SPIKES ? random.normal() : 0,
  );
  const { operator } = denseProblem(B, []);
  const [y, f] = [certificateFor(operator, optimum), new Float64Array(ROWS)];
  if (!y) return draw(random);
  operator.apply(optimum, f);
  kernels.axpy(0.1, y, f);
  const ball = l1Ball(kernels.weightedAbsolute(optimum));
  return { optimum, fresh: () => denseProblem(B, f, 1, (u) => ball.project(u, u)) };
}

/** Each gives the step function of a method on a problem. */
const METHODS = {
  'Fixed steps': (problem) => () => (problem.evaluate(), problem.advance(1.9)),
  '`cyclic-gp`, cycle 8, stride 7'(problem) {
    const method = new CyclicProjection(problem, { cycle: 8, stride: 7, guard: false });
    return () => method.step();
  },
  'Barzilai-Borwein'(problem) {
    const image = new Float64Array(ROWS);
    let length = 1;
    return () => {
      const before = problem.u.slice();
      problem.evaluate();
      problem.advance(length);
      const move = problem.u.map((value, j) => value - before[j]);
      problem.operator.apply(move, image);
      length = kernels.dot(move, move) / kernels.dot(image, image);
    };
  },
};

function products({ optimum, fresh }, method) {
  const problem = fresh();
  const step = method(problem);
  for (let steps = 1; steps <= 10_000; steps++) {
    step();
    if (problem.u.every((value, j) => Math.abs(value - optimum[j]) <= 1e-4)) return 2 * steps;
  }
  return Infinity;
}

export function stepRulesCompared() {
  const random = new Random(1);
  const problems = Array.from({ length: DRAWS }, () => draw(random));
  const means = Object.values(METHODS).map(
    (method) => problems.reduce((sum, problem) => sum + products(problem, method), 0) / DRAWS,
  );
  console.log('Mean products to an error of 1e-4. Target: a fall, by half in the first step.\n');
  printTable(Object.keys(METHODS), [means]);
  const [fixed, cyclic, barzilaiBorwein] = means;
  return barzilaiBorwein < cyclic && cyclic < fixed / 2;
}
