import * as z from 'zod';
import type { MethodListing } from './method.js';
import { regressionMethods } from './regression/choice.js';
import { splitMethods } from './splitting/choice.js';

const methods: readonly MethodListing[] = [
  ...regressionMethods.filter(({ id }) => !splitMethods.some((method) => method.id === id)),
  ...splitMethods,
];

export interface MethodDescription extends Omit<MethodListing, 'options'> {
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
