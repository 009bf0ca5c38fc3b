import { ProxfleetError } from '@proxfleet/core';
import type { Reduction } from './communicator.js';
import type { Link, LinkHeader, LinkMessage } from './link.js';
import { roomFor } from './payloads.js';
import { reduceInto } from './reduce.js';

/** From this many numbers on, sending fewer bytes is worth twice the rounds. */
const LARGE = 1 << 14;

/** The values of some consecutive ranks, end to end, and how many each gave. */
export interface Stretch {
  values: Float64Array;
  lengths: number[];
}

export interface Gathered {
  stretches: Stretch[];
  verdict: number;
}

/**
 * Collectives between nodes (Thakur, Rabenseifner and Gropp, 2005). The nodes form a hypercube;
 * when their count is no power of two, the first few odd nodes hand their part to the even node
 * before them and wait for the answer. Every algorithm here opens with the same partners, so nodes
 * that disagree about the collective see each other's header and fail instead of waiting.
 */
export class Exchange {
  bytesSent = 0;
  private header: LinkHeader = { sequence: 0, operation: '', verdict: 0 };
  private outgoing: Float64Array = new Float64Array(0);
  /** Corners of the hypercube, and how many of them stand for two nodes. */
  private readonly corners: number;
  private readonly pairs: number;
  private readonly corner: number;
  private readonly role: 'alone' | 'host' | 'guest';

  constructor(private readonly link: Link) {
    const { node, nodes } = link;
    this.corners = 2 ** Math.floor(Math.log2(nodes));
    this.pairs = nodes - this.corners;
    const paired = node < 2 * this.pairs;
    this.corner = paired ? node >> 1 : node - this.pairs;
    this.role = !paired ? 'alone' : node % 2 === 0 ? 'host' : 'guest';
  }

  /** Reduces `values` in place, and returns the largest of the nodes' verdicts. */
  allreduce(values: Float64Array, reduction: Reduction, verdict: number): Promise<number> {
    this.begin(`${reduction} of ${values.length}`, verdict);
    return this.reduce(values, reduction);
  }

  /** A last sum under its own name, so that a node that ends early is an error for the others. */
  finish(totals: Float64Array): Promise<number> {
    this.begin('finish', 0);
    return this.reduce(totals, 'sum');
  }

  private async reduce(values: Float64Array, reduction: Reduction): Promise<number> {
    const { node } = this.link;
    if (this.role === 'guest') {
      values.set((await this.swap(node - 1, values)).payload);
      return this.header.verdict;
    }
    const merge = (into: Float64Array, { payload }: LinkMessage) => {
      this.expectLength(payload, into.length);
      reduceInto(reduction, payload, 0, into, 0, into.length);
    };
    if (this.role === 'host') merge(values, await this.receive(node + 1));
    if (values.length >= LARGE && this.corners > 2) {
      await this.halve(values, 1, merge);
    } else {
      // Partners add the same two numbers, so both get the same bits.
      for (let bit = 1; bit < this.corners; bit *= 2) {
        merge(values, await this.swap(this.across(bit), values));
      }
    }
    if (this.role === 'host') await this.send(node + 1, values);
    return this.header.verdict;
  }

  /** All nodes' values in node order, left where they arrived until the next collective. */
  async allgather(own: Stretch, verdict: number): Promise<Gathered> {
    this.begin('allgather', verdict);
    const { node } = this.link;
    let stretches = [own];
    if (this.role === 'guest') {
      stretches = [this.stretchIn(await this.swap(node - 1, own.values, own.lengths))];
    } else {
      if (this.role === 'host') stretches.push(this.stretchIn(await this.receive(node + 1)));
      for (let bit = 1; bit < this.corners; bit *= 2) {
        const { values, lengths } = this.join(stretches);
        const theirs = this.stretchIn(await this.swap(this.across(bit), values, lengths));
        if (this.corner & bit) stretches.unshift(theirs);
        else stretches.push(theirs);
      }
      if (this.role === 'host') {
        const { values, lengths } = this.join(stretches);
        await this.send(node + 1, values, lengths);
      }
    }
    return { stretches, verdict: this.header.verdict };
  }

  /** The first half of `values` goes to the next node, the second to the previous one, in place. */
  async withNeighbours(values: Float64Array): Promise<void> {
    this.begin(`exchange of ${values.length}`, 0);
    const { node, nodes } = this.link;
    const [previous, next] = [(node + nodes - 1) % nodes, (node + 1) % nodes];
    const half = values.length / 2;
    // The partners of the other collectives get a bare header, so that one out of step fails.
    const peers = [...new Set([previous, next, ...this.partners()])];
    const [fromPrevious, fromNext = fromPrevious] = await Promise.all(
      peers.map((peer) => {
        const [from, to] = [peer === next ? 0 : half, peer === previous ? 2 * half : half];
        return this.swap(peer, values.subarray(from, to));
      }),
    );
    values.set(fromPrevious.payload.subarray(0, half));
    values.set(fromNext.payload.subarray(fromNext.payload.length - half), half);
  }

  private partners(): number[] {
    const { node } = this.link;
    if (this.role === 'guest') return [node - 1];
    const partners = this.role === 'host' ? [node + 1] : [];
    for (let bit = 1; bit < this.corners; bit *= 2) partners.push(this.across(bit));
    return partners;
  }

  /** Reduce-scatter by halving on the way down, allgather by doubling on the way back. */
  private async halve(
    values: Float64Array,
    bit: number,
    merge: (into: Float64Array, message: LinkMessage) => void,
  ): Promise<void> {
    if (bit >= this.corners) return;
    const middle = Math.floor(values.length / 2);
    const halves = [values.subarray(0, middle), values.subarray(middle)];
    const [kept, given] = this.corner & bit ? halves.reverse() : halves;
    merge(kept, await this.swap(this.across(bit), given));
    await this.halve(kept, 2 * bit, merge);
    const { payload } = await this.swap(this.across(bit), kept);
    this.expectLength(payload, given.length);
    given.set(payload);
  }

  /** One message's worth, in memory that the next call reuses. */
  private join(stretches: Stretch[]): Stretch {
    if (stretches.length === 1) return stretches[0];
    const length = stretches.reduce((sum, { values }) => sum + values.length, 0);
    if (length > this.outgoing.length) this.outgoing = roomFor(length);
    let end = 0;
    for (const { values } of stretches) {
      this.outgoing.set(values, end);
      end += values.length;
    }
    const lengths = stretches.flatMap((stretch) => stretch.lengths);
    return { values: this.outgoing.subarray(0, length), lengths };
  }

  private stretchIn({ header: { lengths = [] }, payload }: LinkMessage): Stretch {
    const announced = lengths.reduce((sum, length) => sum + length, 0);
    this.expectLength(payload, announced);
    return { values: payload, lengths };
  }

  private begin(operation: string, verdict: number): void {
    this.header = { sequence: this.header.sequence + 1, operation, verdict };
  }

  private across(bit: number): number {
    const corner = this.corner ^ bit;
    return corner < this.pairs ? 2 * corner : corner + this.pairs;
  }

  private async swap(
    peer: number,
    payload: Float64Array,
    lengths?: number[],
  ): Promise<LinkMessage> {
    const [, message] = await Promise.all([this.send(peer, payload, lengths), this.receive(peer)]);
    return message;
  }

  private send(peer: number, payload: Float64Array, lengths?: number[]): Promise<void> {
    this.bytesSent += payload.byteLength;
    return this.link.send(peer, {
      header: { ...this.header, ...(lengths && { lengths }) },
      payload,
    });
  }

  private async receive(peer: number): Promise<LinkMessage> {
    const message = await this.link.receive(peer);
    const [mine, theirs] = [this.header, message.header];
    if (theirs.sequence !== mine.sequence || theirs.operation !== mine.operation) {
      const describe = (header: LinkHeader) =>
        `collective ${header.sequence} (${header.operation})`;
      throw new ProxfleetError(
        'internal',
        `Nodes are out of step: node ${this.link.node} is in ${describe(mine)}, ` +
          `node ${peer} in ${describe(theirs)}.`,
      );
    }
    mine.verdict = Math.max(mine.verdict, theirs.verdict);
    return message;
  }

  private expectLength(payload: Float64Array, length: number): void {
    if (payload.length === length) return;
    throw new ProxfleetError(
      'internal',
      `A node sent ${payload.length} numbers in place of ${length}.`,
    );
  }
}

/** A meeting of the nodes' main threads, while no ranks are running. */
export async function largestAmongNodes(link: Link | undefined, value: number): Promise<number> {
  const values = Float64Array.of(value);
  if (link) await new Exchange(link).allreduce(values, 'max', 0);
  return values[0];
}
