import { totalmem } from 'node:os';
import { formatBytes } from '@proxfleet/core/internal';
import { refusal } from './refusal.js';
import { shapeText } from './wording.js';

/** docs/files.md states each of these. */
export const LIMITS = {
  axes: 32,
  denseAxis: 2 ** 31 - 1,
  /** Lower than for dense data, as even an empty row or column takes memory. */
  sparseAxis: 250_000_000,
  /** Numbers in one loaded array: the longest typed array on Node 20. */
  numbers: 2 ** 32 - 1,
  lineBytes: 2 ** 28,
  tableColumns: 2_000_000,
  categories: 10_000,
  pixels: 2 ** 28,
  nesting: 32,
  variables: 1_000_000,
  /** The most that deflate can expand: 258 bytes from two bits. */
  inflation: 1032,
} as const;

export function checkShape(name: string, shape: readonly number[], sparse = false): void {
  if (shape.length > LIMITS.axes)
    throw refusal(name, `it has ${shape.length} axes, and the limit is ${LIMITS.axes}.`);
  if (!shape.every((length) => Number.isInteger(length) && length >= 0))
    throw refusal(name, `${shapeText(shape)} is not a valid shape.`);
  const most = sparse ? LIMITS.sparseAxis : LIMITS.denseAxis;
  if (shape.some((length) => length > most))
    throw refusal(name, `its shape is ${shapeText(shape)}, and the limit on an axis is ${most}.`);
}

/** Refuses, before anything is allocated, a load that this machine could not hold. */
export function checkRoom(name: string, numbers: number, bytes: number): void {
  const memory = Math.min(totalmem(), process.constrainedMemory() || Infinity);
  if (bytes > memory) {
    const sizes = `${formatBytes(bytes)} of memory, and this machine has ${formatBytes(memory)}`;
    throw refusal(name, `loading it needs ${sizes}.`);
  }
  if (numbers > LIMITS.numbers)
    throw refusal(name, `it has ${numbers} numbers, and one node holds at most ${LIMITS.numbers}.`);
}
