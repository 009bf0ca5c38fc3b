import type { Link } from '@proxfleet/collectives/internal';
import * as z from 'zod';
import { decode, encode } from '../wire/codec.js';

/** How the nodes of a link settle things before and after a solve. Node 0 presides. */
export class Council {
  constructor(private readonly link: Link) {}

  /** Node 0 gets every node's value, in node order. The others get none. */
  async gather<T>(value: T): Promise<T[]> {
    if (this.link.node > 0) return this.send([0], value).then(() => []);
    return [value, ...(await Promise.all(this.others.map((peer) => this.receive<T>(peer))))];
  }

  /** Runs `decide` on node 0 alone, and gives every node its outcome. */
  async decide<T>(decide: () => T | Promise<T>): Promise<T> {
    if (this.link.node > 0) return this.receive(0);
    const outcome = await decide();
    await this.send(this.others, outcome);
    return outcome;
  }

  private get others(): number[] {
    return Array.from({ length: this.link.nodes - 1 }, (_, k) => k + 1);
  }

  private async send(peers: number[], value: unknown): Promise<void> {
    const bytes = encode(value);
    const payload = new Float64Array(Math.ceil(bytes.length / 8));
    new Uint8Array(payload.buffer).set(bytes);
    const header = { sequence: 0, operation: 'council', verdict: 0, lengths: [bytes.length] };
    await Promise.all(peers.map((peer) => this.link.send(peer, { header, payload })));
  }

  private async receive<T>(peer: number): Promise<T> {
    const { header, payload } = await this.link.receive(peer);
    // A copy, as decoded arrays may be views of it and the link takes its memory back.
    const bytes = new Uint8Array(payload.buffer, payload.byteOffset, header.lengths?.[0]).slice();
    return decode(bytes, z.custom<T>(), `A message from process ${peer}`);
  }
}
