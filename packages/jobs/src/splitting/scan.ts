import { workOf } from '@proxfleet/operators/internal';
import { chooseSplitMethod, parseOptions } from '@proxfleet/solvers/internal';
import { Shelf } from '../inputs/shelf.js';
import { layoutOnLine, readPoint } from '../inputs/shelved.js';
import type { Scan } from '../kind.js';
import type { SplitInput } from './rank.js';
import { buildProblem, readComposite, readMultiBlock } from './recipe.js';
import type { CompositeJob, MultiBlockJob } from './schema.js';

/** A method keeps some twelve vectors like x, and as many like each term's result. */
const BYTES_PER_ENTRY = 96;

export async function scanSplitting(
  job: CompositeJob | MultiBlockJob,
  signal?: AbortSignal,
): Promise<Scan<SplitInput>> {
  const shelf = new Shelf(signal);
  const recipe = await (job.kind === 'composite'
    ? readComposite(job, shelf)
    : readMultiBlock(job, shelf));
  const problem = await buildProblem(recipe, shelf.standIns);
  const { size, terms } = problem;
  const start = await readPoint('start', job.start, size, shelf);
  const method = chooseSplitMethod(job.kind, problem, job.method);
  const plan = method.plan(problem, parseOptions(method, job.options), job.partition);

  const rows = terms.reduce((sum, { operator }) => sum + operator.rows, 0);
  const byRows = plan.partition === 'rows' || plan.partition === 'terms';
  const [dealt, repeated] = byRows ? [rows, size] : [size + rows, 0];
  const { kind, options, partition } = job;
  return {
    method,
    notes: shelf.notes,
    details: {},
    layout: layoutOnLine(shelf, {
      ...plan,
      work: terms.reduce((sum, { operator }) => sum + workOf(operator) + 4 * operator.rows, 0),
      bytes: { sharded: BYTES_PER_ENTRY * dealt, node: 8 * rows, rank: BYTES_PER_ENTRY * repeated },
    }),
    async load([run = [0, 0]], signal) {
      plan.visit(run);
      const held = await shelf.load(signal);
      return () => ({ kind, method: method.id, options, partition, recipe, held, run, start });
    },
  };
}
