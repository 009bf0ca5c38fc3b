// What nodes cost and save: time, rounds, bytes between them, and the peak memory of each.
import { lassoInstance } from '../lasso/instance.js';
import { solveOnWorkers } from '../lasso/on-workers.js';
import { solveInstance, solveOnce } from '../lasso/solvers.js';
import { bestOfThree, solveSeconds } from '../measure.js';
import { bytes, duration } from '../tables.js';
import { allowance, costTarget, memoryTarget } from '../target-rows.js';

const NODES = [2, 4, 8, 16];
const TWO_NODES = ['--nodes', 2, '--threads', 1];

function timeTarget(name, instance) {
  const [threads, ours] = [['--threads', 2], TWO_NODES].map((flags) =>
    solveSeconds(bestOfThree(() => solveOnce(instance, flags), solveSeconds)),
  );
  const other = { name: 'one node of two threads', value: threads };
  return costTarget(`Two nodes of one thread, ${name}`, { ours, other, most: 1.3, show: duration });
}

function roundTargets(name, instance, runs) {
  const ours = Math.max(...runs.map(({ result }) => result.rounds));
  // A step takes a round at least, so these are enough to tell whether it takes ten times as many.
  const flags = [...TWO_NODES, '--method', 'fista-restart', '--max-iter', 10 * ours];
  const { rounds, status } = solveInstance(instance, undefined, flags).result;
  const gradient = { name: '`fista-restart`', value: rounds, stopped: status !== 'converged' };
  const work = `Most rounds on 2 to 16 nodes, ${name}`;
  return [
    costTarget(work, { ours, other: { name: 'the limit', value: 60 } }),
    costTarget(work, { ours, other: gradient, most: 0.1 }),
  ];
}

/** At the count of nodes where the largest comes nearest to its allowance. */
function nodeMemoryTarget(name, instance, runs) {
  const load = (held) => held.peak / allowance(held).value;
  const [{ nodes, ...held }] = runs
    .map(({ result: { nodes }, peaks }) => ({
      nodes,
      peak: Math.max(...peaks),
      matrix: instance.bytes / nodes,
      threads: 1,
    }))
    .sort((a, b) => load(b) - load(a));
  return memoryTarget(`Peak memory of a node, ${name}, at its worst (${nodes} nodes)`, held);
}

export default async function nodes(name) {
  const instance = lassoInstance(name);
  const runs = [];
  for (const count of NODES) runs.push(await solveOnWorkers(instance, count));
  const details = runs.map(({ result, peaks }) => ({
    Instance: name,
    Nodes: result.nodes,
    Rounds: result.rounds,
    'Sent by all nodes': bytes(result.bytesSent),
    'Share of the matrix': bytes(instance.bytes / result.nodes),
    'Peak of the largest node': bytes(Math.max(...peaks)),
  }));
  const byColumns =
    name === 'tall' ? [] : [timeTarget(name, instance), ...roundTargets(name, instance, runs)];
  return {
    rows: [...byColumns, nodeMemoryTarget(name, instance, runs)],
    tables: { nodes: details },
  };
}
