import { inProcessLinks } from '@proxfleet/collectives/internal';
import {
  createPool,
  decodeCheckpoint,
  encodeCheckpoint,
  parseJob,
  planJob,
  runNode,
  scanJob,
} from '@proxfleet/jobs/internal';

// A thread takes longer to start than most tests take to run, so the files of a process share them.
// Idle threads keep no process alive.
const pools = (globalThis.proxfleetTestPools ??= []);

/** Solves a job on simulated nodes with these thread counts. */
export async function solveOn(threads, job, { backend, ...options } = {}) {
  const scanned = await scanJob(parseJob(job));
  const nodes = threads.map((count) => ({ threads: count, exact: true }));
  const plan = await planJob(scanned, { nodes, backend });
  const links = threads.length > 1 ? inProcessLinks(threads.length) : [undefined];
  const runs = links.map((link, node) =>
    runNode(scanned, plan, { ...options, pool: (pools[node] ??= createPool()), link }),
  );
  await Promise.allSettled(runs);
  return (await Promise.all(runs))[0];
}

/** Stops a job after `maxIter` steps, and gives its result and the checkpoint, as read back from bytes. */
export async function stopOn(threads, job, maxIter, options = {}) {
  let bytes;
  const onCheckpoint = (checkpoint) => (bytes = encodeCheckpoint(checkpoint));
  const result = await solveOn(threads, { ...job, maxIter }, { ...options, onCheckpoint });
  return { result, checkpoint: bytes && decodeCheckpoint(bytes) };
}
