import type { MethodListing } from '../method.js';

export const mriMethods: readonly MethodListing[] = [];
