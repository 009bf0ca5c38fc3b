import type { Link } from './link.js';
import { Mailbox } from './mailbox.js';

/** Links that join `nodes` simulated nodes inside one process. */
export function inProcessLinks(nodes: number): Link[] {
  const row = () => Array.from({ length: nodes }, () => new Mailbox());
  const boxes = Array.from({ length: nodes }, row);
  let failure: Error | undefined;
  return boxes.map((inbox, node) => ({
    node,
    nodes,
    send(peer, { header, payload }) {
      if (failure) return Promise.reject(failure);
      boxes[peer][node].put({ header: structuredClone(header), payload: payload.slice() });
      return Promise.resolve();
    },
    receive: (peer) => inbox[peer].take(),
    fail(error) {
      failure ??= error;
      for (const box of boxes.flat()) box.fail(failure);
    },
  }));
}
