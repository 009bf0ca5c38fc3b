import { workOf } from '@proxfleet/operators/internal';
import {
  blocksOf,
  chooseFeasibilityMethod,
  divideFeasibility,
  parseOptions,
} from '@proxfleet/solvers/internal';
import { Shelf } from '../inputs/shelf.js';
import { layoutOnLine, readPoint } from '../inputs/shelved.js';
import type { Scan } from '../kind.js';
import type { FeasibilityInput } from './rank.js';
import { buildFeasibility, readFeasibility } from './recipe.js';
import type { FeasibilityJob } from './schema.js';

/** A method keeps some thirty vectors like x, and ten like each constraint's rows. */
const BYTES = { variable: 240, row: 80 };

export async function scanFeasibility(
  job: FeasibilityJob,
  signal?: AbortSignal,
): Promise<Scan<FeasibilityInput>> {
  const shelf = new Shelf(signal);
  const recipe = await readFeasibility(job, shelf);
  const problem = await buildFeasibility(recipe, shelf.standIns);
  const start = await readPoint('start', job.start, problem.size, shelf);
  const method = chooseFeasibilityMethod(problem, job.method);
  parseOptions(method, job.options);
  const division = divideFeasibility(problem, Boolean(method.projectsDirectly), job.partition);

  const operators = problem.constraints.map(({ operator }) => operator);
  const rows = operators.reduce((sum, operator) => sum + operator.rows, 0);
  const summed = operators.reduce(
    (sum, operator, k) => sum + (division.holdings[k] === 'summed' ? operator.rows : 0),
    0,
  );
  const [variables, images] = [BYTES.variable * problem.size, BYTES.row * (rows - summed)];
  const bytes =
    division.partition === 'columns'
      ? { sharded: variables + images, node: 16 * rows, rank: BYTES.row * summed }
      : { sharded: images, node: 16 * rows, rank: variables };
  const work = operators.reduce((sum, operator) => sum + workOf(operator), 4 * rows);
  const tolerance = (problem.nearest && method.nearestTolerance) ?? method.tolerance;
  const { kind, options } = job;
  return {
    method: { ...method, tolerance },
    notes: shelf.notes,
    details: {},
    layout: layoutOnLine(shelf, { ...division, work, bytes }),
    async load([run = [0, 0]], signal) {
      blocksOf(problem, division, run);
      const held = await shelf.load(signal);
      return () => ({ kind, method: method.id, options, division, recipe, held, run, start });
    },
  };
}
