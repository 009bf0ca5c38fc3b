import { choosePursuitMethod, MAX_FACTORED, parseOptions } from '@proxfleet/solvers/internal';
import { openSystem } from '../inputs/linear-system.js';
import { layoutOf } from '../inputs/system-layout.js';
import { loadSystem } from '../inputs/system-shard.js';
import type { Scan } from '../kind.js';
import type { PursuitInput } from './rank.js';
import type { PursuitJob } from './schema.js';

/** The vectors of x's length that a run keeps beyond those which `layoutOf` counts. */
const MORE_VECTORS = 20;
/** The projection, the interior-point method and the final fit each keep a Gram matrix and its factor. */
const SQUARES = 6;

export async function scanPursuit(
  job: PursuitJob,
  signal?: AbortSignal,
): Promise<Scan<PursuitInput>> {
  const system = await openSystem(job, signal);
  const { design, shape, target, start } = system;
  const { kind, noise, penalty, lambda, options } = job;
  const method = choosePursuitMethod({ ...shape, penalty }, job.method);
  parseOptions(method, options);

  const reason = `each step sends a vector of ${shape.rows} rows`;
  const layout = layoutOf(system, { axis: 'columns', reason });
  const width = shape.complex ? 2 : 1;
  const factored = width * shape.rows <= MAX_FACTORED ? width * shape.rows : 0;
  layout.bytes.sharded += 8 * MORE_VECTORS * width * shape.columns;
  layout.bytes.rank += 8 * SQUARES * factored ** 2;
  const work = 'source' in design ? width ** 2 * layout.work : layout.work;
  const rowGram = 'operator' in design ? design.operator.rowGram : undefined;

  const convex = penalty.type === 'l1' || (penalty.type === 'lp' && penalty.p === 1);
  const [own] = method.penalties;
  const unused = `The penalty is l1, so ${method.id} solves plain basis pursuit. With penalty: {type: ${own}} it can recover more nonzeros.`;
  return {
    method,
    layout,
    notes: [...system.notes, ...(convex && own ? [unused] : [])],
    details: { noise, ...(!convex && { nonconvex: true }) },
    async load(runs, signal) {
      const shard = await loadSystem(system, { axis: layout.partition, runs }, signal);
      const parts = { target, noise, penalty, lambda, work, rowGram };
      return () => ({ kind, method: method.id, system: shard(), parts, options, start });
    },
  };
}
