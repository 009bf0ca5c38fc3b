import { createHash } from 'node:crypto';
import { createRequire } from 'node:module';
import { ProxfleetError } from '@proxfleet/core';
import type { State } from '@proxfleet/solvers/internal';
import type * as MessagePack from 'msgpackr';

/** A solve's state, which any number of ranks can take up. */
export interface Checkpoint {
  version: 1;
  method: string;
  iterations: number;
  state: State;
}

const DIGEST_BYTES = 32;

function packer(): MessagePack.Packr {
  // Loaded on first use, as most runs keep no checkpoint.
  const { Packr } = createRequire(import.meta.url)('msgpackr') as typeof MessagePack;
  return new Packr({ useRecords: false, moreTypes: true });
}

const digestOf = (bytes: Uint8Array) => createHash('sha256').update(bytes).digest();

/** MessagePack, followed by its SHA-256. */
export function encodeCheckpoint(checkpoint: Checkpoint): Uint8Array {
  const body = packer().pack(checkpoint);
  return Buffer.concat([body, digestOf(body)]);
}

export function decodeCheckpoint(bytes: Uint8Array): Checkpoint {
  const body = bytes.subarray(0, -DIGEST_BYTES);
  if (!digestOf(body).equals(bytes.subarray(-DIGEST_BYTES))) {
    throw new ProxfleetError('input', 'The checkpoint is damaged.');
  }
  const checkpoint = packer().unpack(body) as Checkpoint | { version: unknown };
  if (checkpoint.version === 1) return checkpoint as Checkpoint;
  const message = `The checkpoint has version ${String(checkpoint.version)}, and this proxfleet reads version 1.`;
  throw new ProxfleetError('input', message);
}
