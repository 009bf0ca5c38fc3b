import * as z from 'zod';
import { pursuitMethods } from './pursuit/choice.js';
import { restorationMethods } from './restoration/choice.js';
import { mriMethods } from './mri/choice.js';
import { feasibilityMethods } from './feasibility/choice.js';
import { fixedPointMethods } from './fixed-point/choice.js';
import type { MethodFacts, MethodListing } from './method.js';
import { regressionMethods } from './regression/choice.js';
import { splitMethods } from './splitting/choice.js';

const listings: readonly MethodListing[] = [
  ...regressionMethods,
  ...pursuitMethods,
  ...splitMethods,
  ...feasibilityMethods,
  ...fixedPointMethods,
  ...restorationMethods,
  ...mriMethods,
];

/** A method that serves several families is listed once, with all its kinds and partitions. */
const methods = [...new Set(listings.map(({ id }) => id))].map((id) =>
  listings
    .filter((listing) => listing.id === id)
    .reduce((before, listing) => ({
      ...listing,
      kinds: [...new Set([...listing.kinds, ...before.kinds])],
      partitions: { ...before.partitions, ...listing.partitions },
    })),
);

export interface MethodDescription extends MethodFacts {
  options: { name: string; description: string; default?: unknown }[];
}

/** Every method, as plain data. The command, the docs and the tests of all methods read this list. */
export function describeMethods(): MethodDescription[] {
  return methods.map(({ id, kinds, summary, paper, partitions, serial, tolerance, options }) => {
    const fields = Object.entries(z.toJSONSchema(options, { io: 'input' }).properties ?? {});
    const described = fields.flatMap(([name, field]) =>
      typeof field === 'object'
        ? { name, description: field.description ?? '', default: field.default }
        : [],
    );
    return { id, kinds, summary, paper, partitions, serial, tolerance, options: described };
  });
}
