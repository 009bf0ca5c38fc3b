import { ProxfleetError } from '@proxfleet/core';
import type { Operator } from '@proxfleet/operators';
import type { FeasibilityProblem } from '@proxfleet/solvers/internal';
import { buildFunctions, readFunction, type FunctionRecipe } from '../inputs/function-recipe.js';
import { buildOperator, type OperatorRecipe } from '../inputs/operator-recipe.js';
import { buildRegion, readSet, vectorsOf, type SetRecipe } from '../inputs/set-recipe.js';
import type { Shelf } from '../inputs/shelf.js';
import { actingOn, firstLength, readOperators, readPoint } from '../inputs/shelved.js';
import type { FeasibilityJob } from './schema.js';

/** The job in plain data that a rank can build on. */
export interface FeasibilityRecipe {
  size: number;
  constraints: { name: string; operator: OperatorRecipe; set: SetRecipe }[];
  nearest?: Float64Array;
  superiorize?: { operator: OperatorRecipe; function: FunctionRecipe };
}

export async function readFeasibility(
  job: FeasibilityJob,
  shelf: Shelf,
): Promise<FeasibilityRecipe> {
  const inputs = job.constraints.map(({ operator }) => operator);
  const operators = await readOperators((k) => `constraints[${k}].operator`, inputs, shelf);
  const [steering] = await readOperators(
    () => 'superiorize.operator',
    [job.superiorize?.operator],
    shelf,
  );
  const fields = [job.nearest, job.start, ...job.constraints.flatMap(({ set }) => vectorsOf(set))];
  const size =
    job.size ?? operators.find(Boolean)?.shape.columns ?? (await firstLength(fields, shelf));
  if (!size) throw new ProxfleetError('input', 'size: it is required, as no constraint shows it.');

  const recipe: FeasibilityRecipe = { size, constraints: [] };
  for (const [k, { name, set }] of job.constraints.entries()) {
    const place = `constraints[${k}]`;
    const { recipe: operator, shape } = await actingOn(size, place, operators[k], shelf);
    const read = await readSet(`${place}.set`, set, shape.rows, shelf);
    recipe.constraints.push({ name: name ?? place, operator, set: read });
  }
  recipe.nearest = await readPoint('nearest', job.nearest, size, shelf);
  if (job.superiorize) {
    const { recipe: operator, shape } = await actingOn(size, 'superiorize', steering, shelf);
    const f = await readFunction('superiorize.function', job.superiorize.function, shape, shelf);
    recipe.superiorize = { operator, function: f };
  }
  return recipe;
}

/** `stored` is as for `buildOperator`. */
export async function buildFeasibility(
  { size, nearest, constraints, superiorize }: FeasibilityRecipe,
  stored: readonly Operator[],
): Promise<FeasibilityProblem> {
  const built = constraints.map(async ({ name, operator, set }) => ({
    name,
    operator: await buildOperator(operator, stored),
    set: await buildRegion(set),
  }));
  return {
    size,
    nearest,
    constraints: await Promise.all(built),
    superiorize: superiorize && {
      operator: await buildOperator(superiorize.operator, stored),
      functions: await buildFunctions(superiorize.function),
    },
  };
}
