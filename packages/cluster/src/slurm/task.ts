import { hostname } from 'node:os';
import { createInterface } from 'node:readline';
import { allowedCores, allowedMemory } from '@proxfleet/jobs/internal';
import type { NodeNews, NodeSetup } from '../local/node-processes.js';
import type { TaskSetup } from './srun-tasks.js';

/** The side of `SrunTasks` that runs in each task. `serve` makes the process a node. */
export function runAsTask(serve: (setup: NodeSetup, tell: (news: NodeNews) => void) => void): void {
  const tell = (news: NodeNews) => console.log(`proxfleet ${JSON.stringify(news)}`);
  // Slurm kills the task itself once the grace time is up. Until then it is needed for the checkpoint.
  process.on('SIGTERM', () => tell({ warned: true }));
  createInterface(process.stdin)
    .once('line', (line) => {
      const { perHost, ...common } = JSON.parse(line) as TaskSetup;
      const name = `${process.env.SLURMD_NODENAME ?? hostname()}:${process.env.SLURM_PROCID}`;
      const share = { cores: allowedCores(perHost), memory: allowedMemory() / perHost };
      serve({ ...common, ...share, name }, tell);
    })
    .on('close', () => process.exit(0));
}
