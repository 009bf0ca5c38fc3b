/** Basis pursuit with the ℓ1 norm, by the solver that the reweighted methods use for each tangent. */
import * as z from 'zod';
import { projecting, type PursuitMethod } from '../method.js';
import { Finish } from '../weighted-l1/finish.js';

export const drIpm: PursuitMethod = {
  ...projecting,
  id: 'dr-ipm',
  summary:
    'ℓ1 basis pursuit by Douglas–Rachford splitting; up to 4,096 rows, an interior-point method takes over if that is slow.',
  paper: 'Lions and Mercier (1979); Mehrotra (1992)',
  options: z.object({}),
  penalties: [],
  begin: (problem, { start }) => new Finish(problem, { x: start }),
};
