// The program of each process that `solveOnNodes` starts. A child's one argument is the state
// folder, and a Slurm task has none.
import { rmSync } from 'node:fs';
import { ProxfleetError } from '@proxfleet/core';
import { startSpareRank } from '@proxfleet/jobs/internal';
import { DataRoot } from '../files/data-root.js';
import { runAsTask } from '../slurm/task.js';
import { work } from '../worker/worker.js';
import type { NodeNews, NodeSetup } from './node-processes.js';

const GRACE_MILLISECONDS = 5000;

/** The parent ends its nodes itself, so this runs only if it crashed. */
function orphaned(): void {
  try {
    rmSync(process.argv[2], { recursive: true, force: true });
  } finally {
    // `exit` would wait for a thread that is inside a kernel.
    process.kill(process.pid, 'SIGKILL');
  }
}

function serve({ cores, finalCheckpoint, ...setup }: NodeSetup, tell: (news: NodeNews) => void) {
  const options = { ...setup, logLevel: 'silent', onJoin: () => tell({}) } as const;
  work(options, { root: DataRoot.everything, cores, finalCheckpoint }).catch((thrown) => {
    tell({ error: ProxfleetError.from(thrown).toJSON() });
  });
}

function runAsChild(): void {
  process.on('SIGTERM', () =>
    setTimeout(() => process.kill(process.pid, 'SIGKILL'), GRACE_MILLISECONDS),
  );
  process.on('disconnect', orphaned);
  if (process.connected === false) orphaned();
  process.once('message', (setup: NodeSetup) =>
    serve(setup, (news) => process.send?.(news, () => {})),
  );
}

// A terminal or a scheduler signals every process, and the parent then needs its nodes a little
// longer, to get the best point from them.
process.on('SIGINT', () => {}).on('SIGHUP', () => {});
startSpareRank();
if (process.argv.length > 2) runAsChild();
else runAsTask(serve);
