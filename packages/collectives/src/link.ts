import type { ProxfleetError } from '@proxfleet/core';

/** Says which collective a message belongs to, so that nodes out of step are found at once. */
export interface LinkHeader {
  sequence: number;
  /** The collective and, where all ranks must agree on it, its length. */
  operation: string;
  verdict: number;
  /** For an allgather: how many numbers of the payload each rank gave. */
  lengths?: number[];
}

export interface LinkMessage {
  header: LinkHeader;
  payload: Float64Array;
}

/**
 * Ordered, reliable messages between the nodes of one job, used from the main thread. Sends to and
 * receives from one peer may be in flight together.
 */
export interface Link {
  readonly node: number;
  readonly nodes: number;
  /** Resolves once the payload's memory may be written again. */
  send(peer: number, message: LinkMessage): Promise<void>;
  /** The next message from `peer`. Its payload is the caller's until the next receive from that peer. */
  receive(peer: number): Promise<LinkMessage>;
  /** Makes every send and receive, pending or later and on every node, reject with `error`. */
  fail(error: ProxfleetError): void;
}
