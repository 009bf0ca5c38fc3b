import { SoloCommunicator, type Communicator } from '@proxfleet/collectives/internal';
import { IndexMap, type Axis, type Matrix } from '@proxfleet/core/internal';
import { MatrixOperator } from './matrix-operator.js';
import type { Sharding } from './sharded-operator.js';
import { evenWindow, type Window } from './window.js';

/** A rank's view of the real matrix that its node holds: the ranks of a node split it by work. */
export class StoredShard {
  readonly window: Window;
  readonly operator: MatrixOperator;
  readonly sharding: Sharding;

  /** `held` says which of the whole matrix's rows or columns `matrix` consists of. */
  constructor(
    readonly matrix: Matrix,
    axis: Axis,
    comm: Communicator = new SoloCommunicator(),
    held = new IndexMap(matrix[axis]),
  ) {
    this.window = evenWindow(matrix, axis, comm.node.rank, comm.node.size);
    this.operator = new MatrixOperator(matrix, this.window);
    this.sharding = { comm, axis, shard: held.slice(this.window.from, this.window.to) };
  }
}
