import { setMaxListeners } from 'node:events';
import type { Link, LinkMessage } from '@proxfleet/collectives/internal';
import { ProxfleetError } from '@proxfleet/core';
import type { ClientOptions } from 'ws';
import { dial } from '../wire/dial.js';
import { originOf } from '../wire/endpoint.js';
import { watchSilence, type Line } from '../wire/line.js';
import type { Address } from '../wire/protocol.js';
import { FRAME_BYTES } from './message-frames.js';
import { Peer } from './peer.js';
import { callerTls } from './shared-key.js';

export interface LinkOptions {
  /** The same on all nodes of one run of a job, as is `secret`. */
  id: string;
  secret: string;
  node: number;
  nodes: number;
  /** Silence for this long, once `watch` has been called, breaks the link. */
  silenceSeconds: number;
}

/** Not having reached a node is `aborted`: the job itself may be sound. */
class Unreachable extends ProxfleetError {
  constructor(
    readonly peer: number,
    message: string,
  ) {
    super('aborted', message);
  }
}

/** A WebSocket from this node to every other. Each node calls those before it. */
export class SocketLink implements Link {
  readonly node: number;
  readonly nodes: number;
  /** Of vectors, by this node. */
  bytesSent = 0;
  private readonly peers = new Map<number, Peer>();
  private failure?: ProxfleetError;
  private readonly closer = new AbortController();
  private watching = false;
  private onChange = () => {};

  constructor(
    readonly options: LinkOptions,
    private readonly secure: boolean,
  ) {
    ({ node: this.node, nodes: this.nodes } = options);
    setMaxListeners(0, this.closer.signal);
  }

  /** The node that this one could not reach, if that is why the link failed. */
  get unreachable(): number | undefined {
    return this.failure instanceof Unreachable ? this.failure.peer : undefined;
  }

  /** Resolves when there is a connection to every other node. */
  async connect(addresses: readonly Address[]): Promise<void> {
    addresses.slice(0, this.node).forEach((address, peer) => void this.call(address, peer));
    const giveUp = () => {
      const peer = addresses.findIndex((_, peer) => peer !== this.node && !this.peers.has(peer));
      this.fail(this.lost(peer, `no connection with ${addresses[peer].host} came about`));
    };
    const timer = setTimeout(giveUp, 2000 * this.options.silenceSeconds);
    while (!this.failure && this.peers.size < this.nodes - 1) {
      await new Promise<void>((resolve) => (this.onChange = resolve));
    }
    clearTimeout(timer);
    if (this.failure) throw this.failure;
  }

  expects(peer: number): boolean {
    return !this.failure && peer > this.node && peer < this.nodes && !this.peers.has(peer);
  }

  attach(peer: number, line: Line): void {
    const { socket } = line;
    if (this.failure) return socket.terminate();
    const lost = () => this.lost(peer, 'the connection closed');
    this.peers.set(peer, new Peer(line, (error) => this.fail(error), lost));
    this.peer(peer).listen();
    watchSilence(
      line,
      this.options.silenceSeconds,
      () => this.fail(this.lost(peer, 'it fell silent')),
      () => (this.watching && !socket.isPaused ? 1 : Infinity),
    );
    this.onChange();
  }

  /** Call when all nodes have loaded. Until then one may be too busy to answer a ping. */
  watch(): void {
    this.watching = true;
  }

  send(peer: number, message: LinkMessage): Promise<void> {
    this.bytesSent += message.payload.byteLength;
    return this.failure ? Promise.reject(this.failure) : this.peer(peer).send(message);
  }

  receive(peer: number): Promise<LinkMessage> {
    return this.failure ? Promise.reject(this.failure) : this.peer(peer).receive();
  }

  fail(error: ProxfleetError): void {
    if (this.failure) return;
    this.failure = error;
    for (const peer of this.peers.values()) peer.fail(error);
    this.onChange();
  }

  async close(): Promise<void> {
    this.failure ??= new ProxfleetError('aborted', 'The link is closed.');
    this.closer.abort();
    this.onChange();
    await Promise.all([...this.peers.values()].map((peer) => peer.close()));
  }

  private peer(index: number): Peer {
    const peer = this.peers.get(index);
    if (peer) return peer;
    throw new ProxfleetError('internal', `Node ${this.node} has no link to node ${index}.`);
  }

  private async call(address: Address, peer: number): Promise<void> {
    const { id, secret, silenceSeconds } = this.options;
    const options = {
      maxPayload: FRAME_BYTES,
      handshakeTimeout: 2000 * silenceSeconds,
      // Masks protect proxies from browsers. With zeros, ws neither masks nor copies the payload.
      generateMask: (mask: Buffer) => void mask.fill(0),
      ...(this.secure && callerTls(id, secret)),
    } as ClientOptions;
    try {
      const url = `${originOf(address, this.secure)}/links/${id}/${this.node}`;
      this.attach(peer, await dial(url, secret, options, this.closer.signal));
    } catch (thrown) {
      this.fail(this.lost(peer, ProxfleetError.from(thrown).message.replace(/\.$/, '')));
    }
  }

  private lost(peer: number, reason: string): Unreachable {
    return new Unreachable(peer, `Node ${this.node} lost its link to node ${peer}: ${reason}.`);
  }
}
