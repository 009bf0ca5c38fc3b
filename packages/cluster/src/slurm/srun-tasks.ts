import { spawn, type ChildProcessByStdio } from 'node:child_process';
import { lookup } from 'node:dns/promises';
import { hostname, networkInterfaces } from 'node:os';
import { createInterface } from 'node:readline';
import type { Readable, Writable } from 'node:stream';
import { ProxfleetError } from '@proxfleet/core';
import { nodeProgram, type CommonSetup, type NodeNews } from '../local/node-processes.js';
import { isLoopback } from '../wire/endpoint.js';

/** How long the tasks get to end by themselves, before srun is told to kill them. */
const PATIENCE_MILLISECONDS = 10_000;

/** What srun hands each task on standard input, which keeps the token out of files and process lists. */
export interface TaskSetup extends CommonSetup {
  /** The most tasks that share a host. */
  perHost: number;
}

/** The address at which the other hosts of the allocation reach this one. */
export async function allocationAddress(): Promise<string> {
  if (process.env.SLURM_JOB_ID === undefined) {
    const message =
      '--srun works only inside a Slurm allocation. `proxfleet launch slurm` gets one.';
    throw new ProxfleetError('input', message);
  }
  if (hostCount() === 1) return '127.0.0.1';
  const named = await lookup(hostname(), { all: true }).catch(() => []);
  // Debian gives a host's own name a loopback address.
  const cards = Object.values(networkInterfaces()).flatMap((addresses) => addresses ?? []);
  const own = [...named, ...cards.filter(({ family }) => family === 'IPv4')];
  return own.find(({ address }) => !isLoopback(address))?.address ?? '127.0.0.1';
}

function hostCount(): number {
  return Number(process.env.SLURM_JOB_NUM_NODES) || 1;
}

/** Workers as the tasks of one job step. One that dies is not replaced, and the job goes on without it. */
export class SrunTasks {
  /** Aborts if a task cannot start, or all have ended. */
  readonly failure: AbortSignal;
  private readonly breaker = new AbortController();
  private readonly srun: ChildProcessByStdio<Writable, Readable, null>;
  private readonly ended: Promise<void>;

  /** `onWarning` is called when Slurm tells a task to end, as it does on pre-emption. */
  constructor(nodes: number, common: CommonSetup, onWarning: () => void) {
    this.failure = this.breaker.signal;
    const hosts = Math.min(nodes, hostCount());
    const step = [`--ntasks=${nodes}`, `--nodes=${hosts}`, '--input=all', '--mpi=none'];
    const survival = ['--kill-on-bad-exit=0', '--wait=0'];
    // In a process group of its own, so that Ctrl-C leaves the tasks time to give their best point.
    this.srun = spawn('srun', [...step, ...survival, process.execPath, nodeProgram()], {
      stdio: ['pipe', 'pipe', 'inherit'],
      detached: true,
    });
    this.ended = new Promise<string>((resolve) => {
      this.srun.on('error', ({ message }) => resolve(`srun cannot be run: ${message}.`));
      this.srun.on('close', () => resolve('The tasks that srun started have all ended.'));
    }).then((message) => this.breaker.abort(new ProxfleetError('environment', message)));

    const setup: TaskSetup = { ...common, perHost: Math.ceil(nodes / hosts) };
    this.srun.stdin.on('error', () => {}).write(`${JSON.stringify(setup)}\n`);
    createInterface(this.srun.stdout).on('line', (line) => {
      // A site's prolog may print here too, and srun may label the lines.
      const json = /proxfleet (\{.*\})$/.exec(line)?.[1];
      const { error, warned } = JSON.parse(json ?? '{}') as NodeNews;
      if (error) this.breaker.abort(new ProxfleetError(error.code, error.message));
      if (warned) onWarning();
    });
  }

  /** A task ends when its input does. */
  async close(): Promise<void> {
    this.srun.stdin.end();
    const timer = setTimeout(() => this.srun.kill(), PATIENCE_MILLISECONDS);
    await this.ended;
    clearTimeout(timer);
  }
}
