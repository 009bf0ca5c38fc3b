// The program of each process that `solveOnNodes` starts. Its one argument is the state folder.
import { rmSync } from 'node:fs';
import { ProxfleetError } from '@proxfleet/core';
import { DataRoot } from '../files/data-root.js';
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

function tell(news: NodeNews): void {
  process.send?.(news, () => {});
}

// A terminal or a scheduler signals every process, and the parent then needs its nodes a little
// longer, to get the best point from them.
process.on('SIGINT', () => {}).on('SIGHUP', () => {});
process.on('SIGTERM', () =>
  setTimeout(() => process.kill(process.pid, 'SIGKILL'), GRACE_MILLISECONDS),
);
process.on('disconnect', orphaned);
if (process.connected === false) orphaned();

process.once('message', ({ cores, finalCheckpoint, ...setup }: NodeSetup) => {
  const options = { ...setup, logLevel: 'silent', onJoin: () => tell({}) } as const;
  work(options, { root: DataRoot.everything, cores, finalCheckpoint }).catch((thrown) => {
    tell({ error: ProxfleetError.from(thrown).toJSON() });
  });
});
