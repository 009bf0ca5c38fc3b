import { chooseMethod } from '../method.js';
import type { Ability, FeasibilityMethod } from './method.js';
import { ballCq } from './methods/ball-cq.js';
import { abcq, bcq, hbcq } from './methods/block-cq.js';
import { drExact } from './methods/dr-exact.js';
import * as dr from './methods/dr-linearized.js';
import { msfpBacktracking, msfpGradient } from './methods/msfp.js';
import { quasiNewtonProjection } from './methods/quasi-newton.js';
import { relaxedCqAdaptive, relaxedCqArmijo } from './methods/relaxed-cq.js';
import { selectiveViscosity } from './methods/selective-viscosity.js';
import type { FeasibilityProblem } from './problem.js';

/** In the order that `auto` tries them. */
export const feasibilityMethods: readonly FeasibilityMethod[] = [
  quasiNewtonProjection,
  relaxedCqAdaptive,
  relaxedCqArmijo,
  ballCq,
  selectiveViscosity,
  msfpGradient,
  msfpBacktracking,
  dr.drLinearized,
  dr.drLinearizedAdaptive,
  dr.drLinearizedRelaxed,
  drExact,
  bcq,
  abcq,
  hbcq,
];

/** What the problem asks of a method, and how one that lacks it refuses. */
function needsOf({ constraints, nearest, superiorize }: FeasibilityProblem) {
  const nonconvex = constraints.find(({ set }) => set.nonconvex);
  const level = constraints.find(({ set }) => !set.project);
  const needs: [Ability, unknown, string][] = [
    ['nonconvex', nonconvex, `needs convex sets, and that of ${nonconvex?.name} is not`],
    ['levels', level, `needs projections, and the set of ${level?.name} has none`],
    ['nearest', nearest, 'finds some solution, not the one nearest a point'],
    ['superiorize', superiorize, 'takes no perturbations, so it cannot superiorize'],
  ];
  return needs.filter(([, present]) => present);
}

/** The method named, or for `auto` the best one. A bad pairing fails here, before any work. */
export function chooseFeasibilityMethod(
  problem: FeasibilityProblem,
  id = 'auto',
): FeasibilityMethod {
  const needs = needsOf(problem);
  const refusal = ({ abilities }: FeasibilityMethod) =>
    needs.find(([ability]) => !abilities.includes(ability))?.[2];
  return chooseMethod('feasibility', feasibilityMethods, refusal, id);
}
