import type { Communicator, NodeGroup, Reduction } from '@proxfleet/collectives/internal';
import type { Stopwatch } from './stopwatch.js';

/** Counts the time in each of a communicator's calls as waiting. It adds no call of its own. */
export class TimedCommunicator implements Communicator {
  readonly rank: number;
  readonly size: number;
  readonly nodes: number;
  readonly node: NodeGroup;

  constructor(
    private readonly inner: Communicator,
    private readonly watch: Stopwatch,
  ) {
    ({ rank: this.rank, size: this.size, nodes: this.nodes } = inner);
    this.node = timedGroup(inner.node, watch);
  }

  get rounds(): number {
    return this.inner.rounds;
  }

  get verdict(): number {
    return this.inner.verdict;
  }

  get judge(): () => number {
    return this.inner.judge;
  }

  set judge(judge: () => number) {
    this.inner.judge = judge;
  }

  allreduce(values: Float64Array, reduction?: Reduction): void {
    this.watch.beginWait();
    this.inner.allreduce(values, reduction);
    this.watch.endWait();
  }

  allgather(values: Float64Array): Float64Array[] {
    this.watch.beginWait();
    const gathered = this.inner.allgather(values);
    this.watch.endWait();
    return gathered;
  }

  exchange(forward: Float64Array, backward: Float64Array): void {
    this.watch.beginWait();
    this.inner.exchange(forward, backward);
    this.watch.endWait();
  }
}

function timedGroup(group: NodeGroup, watch: Stopwatch): NodeGroup {
  if (group.size === 1) return group;
  return {
    rank: group.rank,
    size: group.size,
    barrier() {
      watch.beginWait();
      group.barrier();
      watch.endWait();
    },
    share(make) {
      watch.beginWait();
      const value = group.share(() => {
        // What the leader makes for the others is work.
        watch.endWait();
        const made = make();
        watch.beginWait();
        return made;
      });
      watch.endWait();
      return value;
    },
  };
}
