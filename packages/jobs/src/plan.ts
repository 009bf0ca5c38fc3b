import { ProxfleetError, type Run } from '@proxfleet/core/internal';
import { preferredBackend, type Backend } from '@proxfleet/kernels/internal';
import { LINE_COST } from '@proxfleet/operators/internal';
import type { Layout } from './kind.js';
import type { ScannedJob } from './scan-job.js';

export const MAX_THREADS = 512;

/** With less work than this in a pass, another thread costs more to start and meet than it saves. */
const WORK_PER_THREAD = 500_000;
/** How many times the deal goes round the nodes, where neighbours should be parted. */
const TURNS = 128;
const BYTES_PER_NODE = 60e6;
const BYTES_PER_THREAD = 15e6;

/** Who does what, as plain data. Each list has an entry for each node. */
export interface Plan {
  method: string;
  partition: string;
  reason: string;
  backend: Backend;
  threads: number[];
  shards: Run[][];
  /** Estimated bytes. */
  memory: number[];
}

export interface PlanRequest {
  /** The threads that each node can give. Unless they are `exact`, a small problem uses fewer. */
  nodes: readonly { threads: number; exact?: boolean }[];
  backend?: Backend;
}

export async function planJob(
  { layout, method }: ScannedJob,
  { nodes, backend = preferredBackend() }: PlanRequest,
): Promise<Plan> {
  const useful = layout.indivisible ? 1 : Math.ceil(layout.work / WORK_PER_THREAD / nodes.length);
  const threads = nodes.map((node) =>
    node.exact ? node.threads : Math.max(1, Math.min(node.threads, useful)),
  );
  const wrong = threads.find(
    (count) => !Number.isInteger(count) || count < 1 || count > MAX_THREADS,
  );
  if (wrong !== undefined) {
    throw new ProxfleetError(
      'input',
      `threads must be a whole number from 1 to ${MAX_THREADS}, not ${wrong}.`,
    );
  }
  const ranks = threads.reduce((sum, count) => sum + count, 0);
  if (layout.indivisible && ranks > 1) {
    throw new ProxfleetError('input', `This job cannot use ${ranks} ranks: ${layout.indivisible}.`);
  }
  const { shards, shares } = deal(
    layout,
    threads,
    nodes.length > 1 ? await layout.weights() : undefined,
  );
  const { sharded, node, rank } = layout.bytes;
  const memory = threads.map((count, k) =>
    Math.ceil(sharded * shares[k] + node + BYTES_PER_NODE + count * (rank + BYTES_PER_THREAD)),
  );
  return {
    method: method.id,
    partition: layout.partition,
    reason: layout.reason,
    backend,
    threads,
    shards,
    memory,
  };
}

/** Deals the indices out in turn. Each node takes until it has had its due, by its threads, of the work. */
function deal(
  { extent, interleave }: Layout,
  threads: number[],
  weights?: Uint32Array,
): { shards: Run[][]; shares: number[] } {
  if (threads.length === 1) return { shards: [[[0, extent]]], shares: [1] };
  const weightOf = (index: number) => (weights ? weights[index] + LINE_COST : 1);
  const total = weights ? weights.reduce((sum, weight) => sum + weight + LINE_COST, 0) : extent;
  const ranks = threads.reduce((sum, count) => sum + count, 0);
  const turns = interleave ? TURNS : 1;
  const shards = threads.map((): Run[] => []);
  const loads = threads.map(() => 0);
  let next = 0;
  for (let turn = 1; turn <= turns; turn++) {
    threads.forEach((count, node) => {
      const last = turn === turns && node === threads.length - 1;
      const due = last ? Infinity : (total * count * turn) / (ranks * turns);
      const start = next;
      while (next < extent && loads[node] + weightOf(next) / 2 <= due)
        loads[node] += weightOf(next++);
      if (next > start) shards[node].push([start, next]);
    });
  }
  return { shards, shares: loads.map((load) => load / total) };
}
