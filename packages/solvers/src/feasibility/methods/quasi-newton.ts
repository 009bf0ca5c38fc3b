// Feasibility by L-BFGS on the proximity function ½Σ weight·distance², the one that the gradient
// methods of the papers descend, once rows and columns are equilibrated. With `nearest`, the same
// descent runs inside the method of multipliers.
import * as z from 'zod';
import type { FeasibilityMethod } from '../method.js';
import { listing } from '../parts/listing.js';
import { LeastViolation } from '../proximity/least-violation.js';
import { nearestByMultipliers } from '../proximity/multipliers.js';

export const quasiNewtonProjection: FeasibilityMethod = {
  ...listing,
  id: 'quasi-newton-projection',
  summary: 'L-BFGS on the equilibrated squared distances. The default for convex sets.',
  paper: 'Nocedal, 1980, on the proximity function of Censor, Elfving, Kopf and Bortfeld, 2005',
  serial: 'By sets or rows, the secant update of x.',
  options: z.strictObject({}),
  abilities: ['nearest'],
  roughNorms: true,
  begin(setting) {
    if (setting.nearest) return nearestByMultipliers(setting, setting.nearest);
    const search = new LeastViolation(setting, setting.x);
    return { search, step: () => search.step() };
  },
};
