import { receiveMessageOnPort } from 'node:worker_threads';
import { ProxfleetError } from '@proxfleet/core';
import type { NodeGroup } from './communicator.js';
import { Gate } from './gate.js';
import { unwrap, wrap, type Parcel } from './parcel.js';
import { HEADER, SLOT, type Seat } from './seat.js';

const OPERATIONS = [
  'barrier',
  'share',
  'sum',
  'min',
  'max',
  'allgather',
  'exchange',
  'finish',
] as const;
type Operation = (typeof OPERATIONS)[number];

const [SEQUENCE, OPERATION, LENGTH, VERDICT] = [0, 1, 2, 3];

/** The ranks of one node, meeting in shared memory. */
export class ThreadGroup implements NodeGroup {
  readonly rank: number;
  readonly size: number;
  readonly gate: Gate;
  readonly slots: Float64Array;
  private meetings = 0;

  constructor(private readonly seat: Seat) {
    this.rank = seat.thread;
    this.size = seat.threads[seat.node];
    this.gate = new Gate(seat.gate, seat.crowded);
    this.slots = seat.slots;
  }

  barrier(): void {
    this.meet('barrier');
  }

  share<T>(make: () => T): T {
    if (this.rank > 0) {
      this.meet('share');
      return unwrap(receiveMessageOnPort(this.seat.peers[0])?.message as Parcel<T>);
    }
    const value = make();
    for (const port of this.seat.peers) port.postMessage(wrap(value));
    this.meet('share');
    return value;
  }

  /** Where this rank puts the numbers that it brings to the next meeting. */
  get outbox(): number {
    return this.headerOf(this.rank, this.meetings + 1) + HEADER;
  }

  /** Where the numbers lie that `rank` brought to the last meeting, until the end of the next. */
  inbox(rank: number): number {
    return this.headerOf(rank) + HEADER;
  }

  lengthOf(rank: number): number {
    return this.slots[this.headerOf(rank) + LENGTH];
  }

  /** A barrier that checks each rank's call against the leader's, and returns the leader's verdict. */
  meet(operation: Operation, length = 0, verdict = 0): number {
    const { slots } = this;
    const mine = this.headerOf(this.rank, ++this.meetings);
    const leader = this.headerOf(0);
    slots[mine + SEQUENCE] = this.meetings;
    slots[mine + OPERATION] = OPERATIONS.indexOf(operation);
    slots[mine + LENGTH] = length;
    slots[mine + VERDICT] = verdict;
    this.gate.barrier(this.size);
    if (
      slots[leader + SEQUENCE] !== this.meetings ||
      slots[leader + OPERATION] !== slots[mine + OPERATION] ||
      (slots[leader + LENGTH] !== length && operation !== 'allgather')
    ) {
      const describe = (at: number) =>
        `call ${slots[at + SEQUENCE]} (${OPERATIONS[slots[at + OPERATION]]} of ${slots[at + LENGTH]})`;
      throw new ProxfleetError(
        'internal',
        `Ranks are out of step: thread 0 is in ${describe(leader)}, ` +
          `thread ${this.rank} in ${describe(mine)}.`,
      );
    }
    return slots[leader + VERDICT];
  }

  private headerOf(rank: number, meeting = this.meetings): number {
    return (2 * rank + (meeting % 2)) * (HEADER + SLOT);
  }
}
