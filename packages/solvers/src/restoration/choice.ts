import type { MethodListing } from '../method.js';

export const restorationMethods: readonly MethodListing[] = [];
