import { kernels } from '@proxfleet/kernels/internal';
import type { Reduction } from './communicator.js';

/** Below this length a loop costs less than the views and the call that a kernel needs. */
const SHORT = 128;

/** Combines `length` entries of `from`, starting at `start`, into `into` starting at `at`. */
export function reduceInto(
  reduction: Reduction,
  from: Float64Array,
  start: number,
  into: Float64Array,
  at: number,
  length: number,
): void {
  if (reduction === 'max') {
    for (let i = 0; i < length; i++) into[at + i] = Math.max(into[at + i], from[start + i]);
  } else if (reduction === 'min') {
    for (let i = 0; i < length; i++) into[at + i] = Math.min(into[at + i], from[start + i]);
  } else if (length < SHORT) {
    for (let i = 0; i < length; i++) into[at + i] += from[start + i];
  } else {
    kernels.axpy(1, from.subarray(start, start + length), into.subarray(at, at + length));
  }
}
