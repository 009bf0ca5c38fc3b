import { fork, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { createRequire } from 'node:module';
import { formatBytes, ProxfleetError, type ErrorRecord } from '@proxfleet/core/internal';
import { allowedCores, allowedMemory } from '@proxfleet/jobs/internal';

/** What a node takes before it has any data. */
const IDLE_BYTES = 100e6;
/** How often a node may die in a row without ever joining. */
const FALSE_STARTS = 3;

/** Goes over the IPC channel, which keeps the token out of the list of processes. */
export interface NodeSetup {
  url: string;
  token: string;
  name: string;
  cores: number;
  memory: number;
  finalCheckpoint: boolean;
}

export type CommonSetup = Pick<NodeSetup, 'url' | 'token' | 'finalCheckpoint'>;

/** The node has joined, or cannot, or Slurm has warned it of its end. */
export interface NodeNews {
  error?: ErrorRecord;
  warned?: boolean;
}

export function nodeProgram(): string {
  return createRequire(import.meta.url).resolve('#node-process');
}

/** Workers on this machine, which share its cores and memory. One that dies is replaced. */
export class NodeProcesses {
  /** Aborts if a node cannot start. */
  readonly failure: AbortSignal;
  private readonly breaker = new AbortController();
  private readonly children = new Set<ChildProcess>();
  private closing = false;

  constructor(
    nodes: number,
    common: CommonSetup,
    private readonly folder: string,
  ) {
    this.failure = this.breaker.signal;
    const memory = allowedMemory() / nodes;
    if (memory < IDLE_BYTES) {
      const sizes = `${formatBytes(nodes * IDLE_BYTES)}, and this machine has ${formatBytes(allowedMemory())}`;
      throw new ProxfleetError('input', `${nodes} local nodes alone need about ${sizes}.`);
    }
    const cores = Math.max(1, Math.floor(allowedCores() / nodes));
    for (let node = 1; node <= nodes; node++) {
      this.start({ ...common, name: `local-${node}`, cores, memory }, 0);
    }
  }

  /** They hold nothing worth saving, and only SIGKILL ends one that is frozen. */
  async close(): Promise<void> {
    this.closing = true;
    const dying = [...this.children].filter((child) => child.kill('SIGKILL'));
    await Promise.all(dying.map((child) => once(child, 'exit')));
  }

  private start(setup: NodeSetup, falseStarts: number): void {
    const child = fork(nodeProgram(), [this.folder], {
      stdio: ['ignore', 'ignore', 'inherit', 'ipc'],
      execArgv: [],
      // A local node uses no TLS, and Node would parse these certificates before anything else.
      env: { ...process.env, NODE_EXTRA_CA_CERTS: undefined },
    });
    const giveUp = (reason: string) => {
      this.breaker.abort(
        new ProxfleetError('environment', `Cannot start a local node: ${reason}.`),
      );
    };
    this.children.add(child);
    child.on('error', ({ message }) => giveUp(message));
    child.on('message', ({ error }: NodeNews) => {
      if (error) this.breaker.abort(new ProxfleetError(error.code, error.message));
      falseStarts = -1;
    });
    child.on('exit', (code, signal) => {
      this.children.delete(child);
      if (this.closing) return;
      if (falseStarts + 1 < FALSE_STARTS) this.start(setup, falseStarts + 1);
      else giveUp(`it ended with ${signal ?? `code ${code}`}`);
    });
    if (child.connected) child.send(setup, () => {});
  }
}
