// What the nodes of a run must agree on before any of them loads its shard.
import { ProxfleetError, type ErrorRecord } from '@proxfleet/core/internal';
import { BACKENDS } from '@proxfleet/kernels/internal';
import type { Run } from './run.js';

/**
 * Fixes the job's files by hash, so that no node, now or after a recovery, reads other bytes. Gives
 * the refusal if the nodes' copies differ.
 */
export function settleFiles({ entry, seats }: Run): ErrorRecord | undefined {
  const { files } = entry.record;
  const [first] = seats;
  for (const [k, { path, hash }] of files.entries()) {
    const odd = seats.find(({ hashes }) => hashes?.[k] !== (hash ?? first.hashes?.[k]));
    if (!odd) continue;
    const other = hash ? 'the job was submitted with' : `worker ${first.member.name} sees`;
    const message = `Worker ${odd.member.name} sees different bytes at ${path} than ${other}.`;
    return new ProxfleetError('input', `${message} Make every copy the same.`).toJSON();
  }
  files.forEach((file, k) => (file.hash = first.hashes?.[k]));
  return undefined;
}

/** Each node's threads, and the fastest kernels that all of them have. */
export function resourcesOf({ entry, seats }: Run) {
  const { threads } = entry.record;
  const hellos = seats.map(({ member }) => member.hello);
  const shared = BACKENDS.find((level) => hellos.every(({ backends }) => backends.includes(level)));
  return {
    nodes: hellos.map((hello) => ({
      threads: threads ?? hello.threads,
      exact: threads !== undefined || hello.exact,
    })),
    backend: shared ?? 'typescript',
  };
}
