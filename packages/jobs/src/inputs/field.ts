import { ProxfleetError } from '@proxfleet/core';
import type { VectorInput } from '../schema/arrays.js';
import { checkFinite, loadVector, type Reading } from './vector-input.js';

/** Runs `work`, and names the job's field in any complaint that it has about its input. */
export function inField<T>(name: string, work: () => T): T {
  try {
    return work();
  } catch (thrown) {
    const { code, message } = ProxfleetError.from(thrown);
    throw code === 'input' ? new ProxfleetError(code, `${name}: ${message}`) : thrown;
  }
}

/** Reads a real vector, which must have `length` entries if that is known. */
export async function readReal(
  name: string,
  input: VectorInput,
  length: number | undefined,
  reading: Reading,
): Promise<Float64Array> {
  const { values, complex } = await loadVector(input, length ?? 1, reading);
  if (complex) throw new ProxfleetError('input', `${name} is complex, and must be real here.`);
  if (length === undefined || values.length === length) return values;
  const message = `${name} has ${values.length} entries, where ${length} are needed.`;
  throw new ProxfleetError('input', message);
}

/** The same, refusing NaN and ∞. */
export async function readFinite(...request: Parameters<typeof readReal>): Promise<Float64Array> {
  const values = await readReal(...request);
  checkFinite(request[0], { values, complex: false });
  return values;
}
