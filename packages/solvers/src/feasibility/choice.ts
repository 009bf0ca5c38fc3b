import type { MethodListing } from '../method.js';

export const feasibilityMethods: readonly MethodListing[] = [];
