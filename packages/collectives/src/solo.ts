import type { Communicator, NodeGroup } from './communicator.js';

/** The communicator of a solve that runs on one rank, in the caller's thread. */
export class SoloCommunicator implements Communicator {
  readonly rank = 0;
  readonly size = 1;
  readonly nodes = 1;
  readonly node: NodeGroup = { rank: 0, size: 1, barrier() {}, share: (make) => make() };
  rounds = 0;
  verdict = 0;
  judge = () => 0;

  allreduce(): void {
    this.rounds++;
    this.verdict = this.judge();
  }

  allgather(values: Float64Array): Float64Array[] {
    this.allreduce();
    return [values];
  }

  exchange(): void {
    this.rounds++;
  }
}
