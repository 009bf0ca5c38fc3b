import { SoloCommunicator } from '@proxfleet/collectives/internal';
import { parseJob, scanJob } from '@proxfleet/jobs/internal';
import { beginMri, drive } from '@proxfleet/solvers/internal';

/** What the ranks would get for a job, and the notes on it. */
export async function read(job) {
  const { load, layout, notes } = await scanJob(parseJob({ kind: 'mri', ...job }));
  return { ...(await load([[0, layout.extent]]))(), notes };
}

/** Runs a job in this thread. A volume comes with its readout first. */
export async function reconstruct(job) {
  const [input, comm] = [await read(job), new SoloCommunicator()];
  const { iteration, conclude } = beginMri(comm, input.data, input);
  const { x, ...outcome } = drive(iteration, comm, { tolerance: 0, maxIterations: job.maxIter });
  return { ...outcome, ...conclude(x) };
}
