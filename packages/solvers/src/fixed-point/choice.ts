import type { MethodListing } from '../method.js';

export const fixedPointMethods: readonly MethodListing[] = [];
