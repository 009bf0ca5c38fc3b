import type { Link } from '@proxfleet/collectives/internal';
import type { Backend } from '@proxfleet/kernels';
import { allowedCores, allowedMemory } from '../machine.js';
import type { Job } from '../schema/job.js';
import type { Activity } from './history/history.js';

/** What the nodes of a solve can give it. */
export interface Muster {
  /** Unless its threads are `exact`, a small problem uses fewer. Memory is in bytes. */
  nodes: { name: string; threads: number; exact: boolean; memory: number }[];
  /** The kernel level that they all have. */
  backend?: Backend;
}

/** Nodes that all run the same solve from its start, with no coordinator. Node 0 leads. */
export interface Team {
  readonly link?: Link;
  /** Aborts when any node fails. */
  readonly failure?: AbortSignal;
  /** Every node calls it, and node 0's answer counts. Rejects unless they all have the same job. */
  muster(job: Job, threads: number | undefined, signal: AbortSignal): Promise<Muster>;
  /** Runs `decide` on node 0 alone, and gives every node its outcome. */
  decide<T>(decide: () => Promise<T>): Promise<T>;
  /** Called when this node has its shard. It may throw to end the solve. */
  onLoaded?(): void;
  onActivity?(activity: Activity): void;
}

/** This process by itself. */
export const alone: Team = {
  muster(_, threads) {
    const offer = { threads: threads ?? allowedCores(), exact: threads !== undefined };
    return Promise.resolve({
      nodes: [{ name: 'this machine', ...offer, memory: allowedMemory() }],
    });
  },
  decide: (decide) => decide(),
};
