// What each rank does in the collectives suite.
import { rankTask } from '@proxfleet/collectives/internal';

const BATCHES = 9;

/** The median over batches of the seconds that one allreduce takes. A first batch warms up. */
function time(comm, { length, repeats }) {
  const values = new Float64Array(length);
  const seconds = [];
  for (let batch = 0; batch <= BATCHES; batch++) {
    values.fill(2 ** -1000);
    comm.allreduce(new Float64Array(0));
    const started = performance.now();
    for (let k = 0; k < repeats; k++) comm.allreduce(values);
    seconds.push((performance.now() - started) / 1000 / repeats);
    if (values.some((value) => value !== 2 ** -1000 * comm.size ** repeats)) {
      throw new Error(`A sum of ${length} numbers is wrong.`);
    }
  }
  return seconds.slice(1).sort((a, b) => a - b)[BATCHES >> 1];
}

/** The cores that this rank's process keeps busy while rank 0 sleeps and the others wait for it. */
function idle(comm, seconds) {
  comm.allreduce(new Float64Array(0));
  const before = process.cpuUsage();
  if (comm.rank === 0) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1000 * seconds);
  comm.allreduce(new Float64Array(0));
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1e6 / seconds;
}

export default rankTask((comm, { sizes, idleSeconds }) => ({
  seconds: sizes.map((size) => time(comm, size)),
  idleCores: idle(comm, idleSeconds),
}));
