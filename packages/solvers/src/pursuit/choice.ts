import type { MethodListing } from '../method.js';

export const pursuitMethods: readonly MethodListing[] = [];
