// The peak memory of a solve with default settings. A matrix stored by rows must be transposed.
import { lassoInstance } from '../lasso/instance.js';
import { solveOnce } from '../lasso/solvers.js';
import { memoryTarget } from '../target-rows.js';

export default function memory(name) {
  const instance = lassoInstance(name);
  const { peak, result } = solveOnce(instance);
  const held = { matrix: instance.bytes, transposed: name.endsWith('-by-rows') };
  const work = `Peak memory, ${name.replace('-by-rows', ' stored by rows')}`;
  return { rows: [memoryTarget(work, { peak, threads: result.ranks, ...held })] };
}
