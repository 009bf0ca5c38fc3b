// What each rank does to time Aᵀr: its own columns' share, between two meetings of all ranks.
import { rankTask } from '@proxfleet/collectives/internal';
import { IndexMap } from '@proxfleet/core/internal';
import { StoredShard } from '@proxfleet/operators/internal';

export default rankTask((comm, { matrix, r, repeats }) => {
  const { operator } = new StoredShard(matrix, 'columns', comm, new IndexMap(matrix.columns));
  const out = new Float64Array(operator.columns);
  let seconds = Infinity;
  for (let k = 0; k < repeats; k++) {
    comm.node.barrier();
    const started = performance.now();
    operator.applyAdjoint(r, out);
    comm.node.barrier();
    seconds = Math.min(seconds, (performance.now() - started) / 1000);
  }
  return { seconds, square: out.reduce((sum, value) => sum + value * value, 0) };
});
