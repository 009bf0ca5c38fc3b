import type { MethodListing } from './method.js';
import { regressionMethods } from './regression/choice.js';

/** Every method. The command, the docs and the tests that run on all methods read this list. */
export const methods: readonly MethodListing[] = [...regressionMethods];
