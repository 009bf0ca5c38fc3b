import {
  chooseFixedPointMethod,
  divideMaps,
  parseOptions,
  shareOfMaps,
} from '@proxfleet/solvers/internal';
import { Shelf } from '../inputs/shelf.js';
import { layoutOnLine, readPoint } from '../inputs/shelved.js';
import type { Scan } from '../kind.js';
import type { FixedPointInput } from './rank.js';
import { buildFixedPoint, readFixedPoint } from './recipe.js';
import type { FixedPointJob } from './schema.js';

/** The method keeps some ten vectors like x, and each map five. */
const BYTES = { method: 80, map: 40 };

export async function scanFixedPoint(
  job: FixedPointJob,
  signal?: AbortSignal,
): Promise<Scan<FixedPointInput>> {
  const shelf = new Shelf(signal);
  const recipe = await readFixedPoint(job, shelf);
  const problem = await buildFixedPoint(recipe, shelf.standIns);
  const { size, maps, nearest } = problem;
  const start = await readPoint('start', job.start, size, shelf);
  const method = chooseFixedPointMethod(problem, job.method);
  parseOptions(method, job.options);
  const division = divideMaps(problem, job.partition);
  const bytes = { sharded: 0, node: 0, rank: size * (BYTES.method + BYTES.map * maps.length) };
  const { kind, options } = job;
  return {
    method: { ...method, tolerance: nearest ? method.nearestTolerance : method.tolerance },
    notes: shelf.notes,
    details: {},
    layout: layoutOnLine(shelf, { ...division, bytes }),
    async load([run = [0, 0]], signal) {
      shareOfMaps(problem, division, run);
      const held = await shelf.load(signal);
      return () => ({ kind, method: method.id, options, division, recipe, held, run, start });
    },
  };
}
