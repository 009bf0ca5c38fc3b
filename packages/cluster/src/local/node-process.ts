// The program of each process that `solveOnNodes` starts. Its one argument is the state folder.
import { rmSync } from 'node:fs';
import { ProxfleetError } from '@proxfleet/core';
import { DataRoot } from '../files/data-root.js';
import { work } from '../worker/worker.js';
import type { NodeNews, NodeSetup } from './node-processes.js';

/** The parent ends its nodes itself, so this runs only if it crashed. */
function orphaned(): void {
  try {
    rmSync(process.argv[2], { recursive: true, force: true });
  } finally {
    // `exit` would wait for a thread that is inside a kernel.
    process.kill(process.pid, 'SIGKILL');
  }
}

function tell(news: NodeNews): void {
  process.send?.(news, () => {});
}

// A terminal sends Ctrl-C to every process. The parent answers it by asking for the best point.
process.on('SIGINT', () => {});
process.on('disconnect', orphaned);
if (process.connected === false) orphaned();

process.once('message', ({ cores, finalCheckpoint, ...setup }: NodeSetup) => {
  const options = { ...setup, logLevel: 'silent', onJoin: () => tell({}) } as const;
  work(options, { root: DataRoot.everything, cores, finalCheckpoint }).catch((thrown) => {
    tell({ error: ProxfleetError.from(thrown).toJSON() });
  });
});
