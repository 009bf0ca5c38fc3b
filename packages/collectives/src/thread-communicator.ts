import { receiveMessageOnPort } from 'node:worker_threads';
import type { Communicator, Reduction } from './communicator.js';
import type { Gathered } from './exchange.js';
import { roomFor } from './payloads.js';
import { reduceInto } from './reduce.js';
import { SLOT, type RankMessage, type Seat } from './seat.js';
import { ThreadGroup } from './thread-group.js';

/** Up to this many numbers in all, each rank does the whole reduction and saves a barrier. */
const SMALL = 1 << 13;

/**
 * Collectives in two levels: the ranks of a node meet in shared memory, and its leader has the main
 * thread exchange the node's part with the other nodes. Sums run in rank order, whatever the timing.
 */
export class ThreadCommunicator implements Communicator {
  readonly rank: number;
  readonly size: number;
  readonly nodes: number;
  readonly node: ThreadGroup;
  rounds = 0;
  verdict = 0;
  judge = () => 0;
  /** The node's one copy of a result. Written only after a collective's first barrier. */
  private result: Float64Array = new Float64Array(0);

  constructor(private readonly seat: Seat) {
    const count = (threads: readonly number[]) => threads.reduce((sum, more) => sum + more, 0);
    this.rank = count(seat.threads.slice(0, seat.node)) + seat.thread;
    this.size = count(seat.threads);
    this.nodes = seat.threads.length;
    this.node = new ThreadGroup(seat);
  }

  allreduce(values: Float64Array, reduction: Reduction = 'sum'): void {
    const { node } = this;
    const { length } = values;
    const verdict = this.begin();
    if (this.size === 1) {
      this.verdict = node.meet(reduction, length, verdict);
    } else if (this.nodes === 1 && length * node.size <= SMALL) {
      node.slots.set(values, node.outbox);
      this.verdict = node.meet(reduction, length, verdict);
      this.reduceSlots(reduction, 0, length, values, 0);
    } else {
      const result = this.reduceInNode(values, reduction, verdict);
      const relayed = this.nodes > 1 && node.rank === 0;
      // The verdict comes back in the number after the values.
      if (relayed) this.ask({ type: 'allreduce', values: result, reduction, verdict });
      this.verdict = node.meet('barrier', 0, relayed ? this.result[length] : verdict);
      values.set(result);
    }
  }

  allgather(values: Float64Array): Float64Array[] {
    const { node } = this;
    const verdict = node.meet('allgather', values.length, this.begin());
    const lengths = Array.from({ length: node.size }, (_, rank) => node.lengthOf(rank));
    const joined = this.reserve(lengths.reduce((sum, length) => sum + length, 0));
    const parts = split(joined, lengths);
    parts[node.rank].set(values);
    node.barrier();
    this.verdict = verdict;
    if (this.nodes === 1) return parts;
    const gathered = node.share(() => {
      this.ask({ type: 'allgather', values: joined, lengths, verdict });
      return receiveMessageOnPort(this.seat.main)?.message as Gathered;
    });
    this.verdict = gathered.verdict;
    return gathered.stretches.flatMap((stretch) => split(stretch.values, stretch.lengths));
  }

  exchange(forward: Float64Array, backward: Float64Array): void {
    const { node } = this;
    const { length } = forward;
    this.rounds++;
    this.exchangeInNode(forward, backward);
    if (this.nodes === 1) return;
    // What went round the ends of the node's own ring belongs to the neighbouring nodes.
    const ends = this.reserve(2 * length);
    const [first, last] = [node.rank === 0, node.rank === node.size - 1];
    if (first) ends.set(forward);
    if (last) ends.set(backward, length);
    node.barrier();
    if (first) this.ask({ type: 'exchange', values: ends });
    node.barrier();
    if (first) forward.set(ends.subarray(0, length));
    if (last) backward.set(ends.subarray(length));
  }

  /** A last meeting, so that a rank that ends early is an error for those that go on. */
  finish(): void {
    this.node.meet('finish');
  }

  private begin(): number {
    this.rounds++;
    return this.rank === 0 ? this.judge() : 0;
  }

  private exchangeInNode(forward: Float64Array, backward: Float64Array): void {
    const { node } = this;
    const half = SLOT / 2;
    let start = 0;
    do {
      const length = Math.min(half, forward.length - start);
      node.slots.set(forward.subarray(start, start + length), node.outbox);
      node.slots.set(backward.subarray(start, start + length), node.outbox + half);
      node.meet('exchange', forward.length);
      const previous = node.inbox((node.rank + node.size - 1) % node.size);
      const next = node.inbox((node.rank + 1) % node.size) + half;
      forward.set(node.slots.subarray(previous, previous + length), start);
      backward.set(node.slots.subarray(next, next + length), start);
      start += half;
    } while (start < forward.length);
  }

  /** Each rank reduces its own stretch of each piece. Whole once the ranks next meet. */
  private reduceInNode(values: Float64Array, reduction: Reduction, verdict: number): Float64Array {
    const { node } = this;
    const result = this.reserve(values.length);
    let start = 0;
    do {
      const piece = values.subarray(start, start + SLOT);
      node.slots.set(piece, node.outbox);
      node.meet(reduction, values.length, verdict);
      const from = Math.floor((piece.length * node.rank) / node.size);
      const to = Math.floor((piece.length * (node.rank + 1)) / node.size);
      this.reduceSlots(reduction, from, to - from, result, start + from);
      start += SLOT;
    } while (start < values.length);
    if (this.nodes > 1) node.barrier();
    return result;
  }

  private reduceSlots(
    reduction: Reduction,
    from: number,
    length: number,
    into: Float64Array,
    at: number,
  ): void {
    const { node } = this;
    const first = node.inbox(0) + from;
    if (length > 32) into.set(node.slots.subarray(first, first + length), at);
    else for (let i = 0; i < length; i++) into[at + i] = node.slots[first + i];
    for (let rank = 1; rank < node.size; rank++) {
      reduceInto(reduction, node.slots, node.inbox(rank) + from, into, at, length);
    }
  }

  /** The first `length` numbers of the result buffer, which always has one more. */
  private reserve(length: number): Float64Array {
    if (length >= this.result.length) {
      this.result = this.node.share(() => roomFor(length + 1));
    }
    return this.result.subarray(0, length);
  }

  private ask(message: RankMessage): void {
    this.node.gate.request(() => this.seat.main.postMessage(message));
  }
}

function split(values: Float64Array, lengths: number[]): Float64Array[] {
  let end = 0;
  return lengths.map((length) => values.subarray(end, (end += length)));
}
