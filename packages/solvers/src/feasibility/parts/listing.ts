// What the listings and the options of the papers' methods have in common.
import { ProxfleetError } from '@proxfleet/core';
import * as z from 'zod';
import type { Setting } from '../method.js';

export const listing = {
  kinds: ['feasibility'],
  tolerance: 1e-6,
  partitions: {
    sets: 'one allreduce of a vector like x for each gradient',
    rows: 'the same, and a scalar for each ball or half-space whose rows are dealt out',
    columns: "one allreduce of the operators' rows for each gradient, and a few scalars",
  },
};

/** A number in (0, most). */
export const below = (most: number) => z.number().gt(0).lt(most);

export const weightsOption = z
  .array(z.number().positive())
  .optional()
  .describe("A weight for each constraint's squared distance. Default: by 1/‖operator‖².");

/** The weights given, or else ones that make the method blind to each operator's units. */
export function weightsOf({ squaredNorms }: Setting, given?: number[]): Float64Array {
  if (!given) return squaredNorms.map((square) => 1 / (square || 1));
  if (given.length === squaredNorms.length) return Float64Array.from(given);
  const counts = `${given.length} entries for ${squaredNorms.length} constraints`;
  throw new ProxfleetError('input', `Option weights has ${counts}.`);
}
