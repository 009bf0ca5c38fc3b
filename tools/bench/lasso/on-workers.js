import { readFileSync } from 'node:fs';
import { Fleet } from '../../cluster/fleet.js';
import { solveOnce } from './solvers.js';

/**
 * Solves with default settings on new workers of one thread each, since a process's peak never
 * falls. Adds `peaks`, the bytes of each node, and `others`, those of the coordinator and client.
 */
export async function solveOnWorkers(instance, nodes) {
  const fleet = new Fleet();
  try {
    await fleet.startCoordinator();
    await fleet.startWorkers(nodes, ['--data-root', instance.folder]);
    const run = solveOnce(instance, ['--nodes', nodes, ...fleet.access]);
    const { jobs } = await (await fleet.connect()).overview();
    const status = readFileSync(`/proc/${fleet.coordinator.pid}/status`, 'utf8');
    const coordinator = 1024 * /VmHWM:\s*(\d+)/.exec(status)[1];
    return { ...run, peaks: jobs[0].peakMemory, others: coordinator + run.peak };
  } finally {
    await fleet.close();
  }
}
