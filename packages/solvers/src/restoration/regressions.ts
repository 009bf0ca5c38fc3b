// Cyclic gradient projection for ½‖Ax − b‖² over the ℓ1 ball.
import { kernels } from '@proxfleet/kernels/internal';
import { assessPoint, evaluate, pointAt } from '../regression/assess.js';
import type { RegressionMethod } from '../regression/method.js';
import { L1Projection } from '../routines/l1-projection.js';
import type { cycleOptions } from './cyclic/cycle.js';
import { CyclicProjection, type ProjectedLeastSquares } from './cyclic/engine.js';
import { cyclicListing } from './methods/cyclic-gp.js';

/** Long steps amplify any eigenvalue above L, and ‖A‖² is estimated from below. */
const NORM_MARGIN = 1.02;

const cyclicGp: RegressionMethod<typeof cycleOptions> = {
  ...cyclicListing,
  kinds: ['regression'],
  partitions: {
    rows: 'one allreduce of a vector of columns',
    columns: 'one allreduce of a vector of rows, and a few small ones for the projection',
  },
  tolerance: 1e-6,
  needsColumns: false,
  penalties: ['l1'],
  form: 'radius',
  refuses: () => undefined,
  partition: ({ rows, columns }) =>
    4 * rows >= columns
      ? { axis: 'rows', reason: 'with all of x on every rank, the projection sends nothing' }
      : { axis: 'columns', reason: `each step sends a vector of the short side, ${rows} numbers` },

  begin(problem, { options, start, saved }) {
    const { domain } = problem.operator;
    const point = pointAt(problem, start);
    const projection = new L1Projection(domain, problem.positive);
    let { radius = Infinity } = problem;
    const project = () => projection.project(point.x, radius, point.x);
    const ball: ProjectedLeastSquares = {
      u: point.x,
      space: domain,
      L: NORM_MARGIN * problem.squaredNorm() || 1,
      evaluate: () => evaluate(problem, point),
      advance(length) {
        kernels.axpy(-length, point.g, point.x);
        project();
      },
      squares: () => point.squares,
      assess: () => assessPoint({ ...problem, radius }, point),
      solution: () => point.x,
    };
    project();
    const iteration = new CyclicProjection(ball, options, saved);
    return Object.assign(iteration, {
      retune(next: number) {
        radius = next;
        project();
        iteration.restart();
      },
    });
  },
};

export const cyclicRegressions: readonly RegressionMethod[] = [cyclicGp];
