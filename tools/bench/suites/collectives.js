// An allreduce between two ranks, as a method sees it: in shared memory, over WebSocket and over MPI.
import { fileURLToPath } from 'node:url';
import { RankPool } from '@proxfleet/collectives/internal';
import { hasMpi, MPIRUN } from '../../cluster/mpirun.js';
import { startNodeGroup } from '../../cluster/node-group.js';
import { digits, printTable } from '../tables.js';

const RANK_MODULE = fileURLToPath(new URL('../collectives/allreduce.js', import.meta.url));
const SIZES = [
  { label: '8 B', length: 1, repeats: 1000 },
  { label: '8 kB', length: 1e3, repeats: 500 },
  { label: '800 kB', length: 1e5, repeats: 40 },
  { label: '8 MB', length: 1e6, repeats: 8 },
];
const TASK = { sizes: SIZES, idleSeconds: 2 };

async function onThreads() {
  const pool = new RankPool(RANK_MODULE);
  return (await pool.run(TASK, { threads: [2] }).finally(() => pool.close())).results;
}

async function onProcesses(transport) {
  const group = await startNodeGroup(transport, [1, 1], RANK_MODULE);
  const outcomes = await group.attempt(TASK).finally(() => group.close());
  return outcomes.flatMap(({ value, reason }) => {
    if (reason) throw reason;
    return value.results;
  });
}

export default async function collectives(cases) {
  const all = ['Shared memory', 'WebSocket', ...Object.keys(MPIRUN)];
  const rows = [];
  for (const transport of cases.length > 0 ? cases : all) {
    if (!all.includes(transport)) throw new Error(`its cases are ${all.join(', ')}.`);
    if (transport in MPIRUN && !hasMpi(transport)) {
      console.log(`${transport} is not installed, and is left out.\n`);
      continue;
    }
    console.error(`Measuring ${transport}…`);
    const ranks = await (transport === all[0] ? onThreads() : onProcesses(transport));
    const cells = SIZES.map(({ length }, k) => {
      const seconds = Math.max(...ranks.map((rank) => rank.seconds[k]));
      return length < 1e5
        ? `${digits(1e6 * seconds)} µs`
        : `${digits((8 * length) / seconds / 1e9)} GB/s`;
    });
    const idle = Math.max(...ranks.map(({ idleCores }) => idleCores));
    rows.push([transport, ...cells, `${(100 * idle).toFixed(1)}%`]);
  }
  console.log('Two ranks on one host. Latency is the time of one allreduce, and bandwidth the');
  console.log("vector's size over it. The last column is the load of a process in a long wait:\n");
  printTable(['Transport', ...SIZES.map(({ label }) => label), 'Of a core, waiting'], rows);
}
