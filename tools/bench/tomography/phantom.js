import { phantom as head } from '@proxfleet/operators/internal';

/** The head on a square whose outer edges are at ±1, as the Radon transform has them. */
export const phantom = (side) => head([side, side], 'edges');
