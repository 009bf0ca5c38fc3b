import { SoloCommunicator, Space, type Communicator } from '@proxfleet/collectives/internal';
import { IndexMap, ProxfleetError, type Axis } from '@proxfleet/core/internal';
import type { Operator } from './operator.js';

/** Which rows or columns of an operator this rank holds. */
export interface Sharding {
  comm: Communicator;
  axis: Axis;
  shard: IndexMap;
}

const NO_RIDERS = new Float64Array(0);

/**
 * An operator dealt out by rows or by columns. The side that is dealt out is sharded and the other
 * is replicated, so one of the two products takes one allreduce and the other takes none.
 */
export class ShardedOperator {
  readonly domain: Space;
  readonly range: Space;
  readonly comm: Communicator;
  readonly sharding: Sharding;
  private buffer = NO_RIDERS;

  /** Without `sharding`, `local` is the whole operator, on one rank in the caller's thread. */
  constructor(
    readonly local: Operator,
    sharding?: Sharding,
  ) {
    this.sharding = sharding ?? {
      comm: new SoloCommunicator(),
      axis: local.rows > local.columns ? 'rows' : 'columns',
      shard: new IndexMap(Math.max(local.rows, local.columns)),
    };
    const { comm, axis, shard } = this.sharding;
    if (local[axis] !== shard.size) {
      const message = `The operator has ${local[axis]} ${axis} where ${shard.size} were asked for.`;
      throw new ProxfleetError('input', message);
    }
    const layout = { comm, complex: local.complex };
    const spaceOf = (side: Axis) =>
      side === axis ? new Space(shard.total, { ...layout, shard }) : new Space(local[side], layout);
    this.comm = comm;
    this.domain = spaceOf('columns');
    this.range = spaceOf('rows');
  }

  /** out = A·x. `riders` are this rank's parts of sums over the domain, and come back complete. */
  apply(x: Float64Array, out: Float64Array, riders: Float64Array = NO_RIDERS): void {
    this.local.apply(x, out);
    if (this.domain.sharded) this.reduce(out, riders);
  }

  /** out = Aᵀ·y. `riders` are this rank's parts of sums over the range, and come back complete. */
  applyAdjoint(y: Float64Array, out: Float64Array, riders: Float64Array = NO_RIDERS): void {
    this.local.applyAdjoint(y, out);
    if (this.range.sharded) this.reduce(out, riders);
  }

  private reduce(out: Float64Array, riders: Float64Array): void {
    if (riders.length === 0) return this.comm.allreduce(out);
    const length = out.length + riders.length;
    if (this.buffer.length !== length) this.buffer = new Float64Array(length);
    const { buffer } = this;
    buffer.set(out);
    buffer.set(riders, out.length);
    this.comm.allreduce(buffer);
    out.set(buffer.subarray(0, out.length));
    for (let k = 0; k < riders.length; k++) riders[k] = buffer[out.length + k];
  }
}
