import { ProxfleetError } from '@proxfleet/core';
import type { Operator } from '@proxfleet/operators';
import { indicator } from '@proxfleet/prox/internal';
import type { SplitProblem, Term } from '@proxfleet/solvers/internal';
import { readFinite } from '../inputs/field.js';
import { buildFunctions, readFunction, type FunctionRecipe } from '../inputs/function-recipe.js';
import { buildOperator, type OperatorRecipe } from '../inputs/operator-recipe.js';
import { buildSet, readSet, type SetRecipe } from '../inputs/set-recipe.js';
import type { Shelf } from '../inputs/shelf.js';
import {
  actingOn,
  firstLength,
  readOperators,
  readPoint,
  readRealOperator,
  type ReadOperator,
} from '../inputs/shelved.js';
import type { CompositeJob, MultiBlockJob } from './schema.js';

type TermInput = CompositeJob['terms'][number];

type TermRecipe = Pick<Term, 'name' | 'from' | 'target'> & { operator: OperatorRecipe } & (
    { function: FunctionRecipe } | { set: SetRecipe }
  );

/** Either kind of job as a list of terms, in plain data that a rank can build on. */
export interface ProblemRecipe {
  size: number;
  blocks: number[];
  terms: TermRecipe[];
}

/** The terms of one entry of a job, which acts on `size` variables from `from` on. */
async function readTerm(
  { name, from, size }: { name: string; from: number; size: number },
  input: TermInput,
  given: ReadOperator | undefined,
  shelf: Shelf,
): Promise<TermRecipe[]> {
  const { recipe, shape } = await actingOn(size, name, given, shelf);
  const target = await readPoint(`${name}.target`, input.target, shape.rows, shelf);
  const common = { name, from, target, operator: recipe };
  const terms: TermRecipe[] = [];
  if (input.function) {
    const f = await readFunction(`${name}.function`, input.function, shape, shelf);
    terms.push({ ...common, function: f });
  }
  if (input.set)
    terms.push({ ...common, set: await readSet(`${name}.set`, input.set, shape.rows, shelf) });
  return terms;
}

export async function readComposite(job: CompositeJob, shelf: Shelf): Promise<ProblemRecipe> {
  const inputs = job.terms.map(({ operator }) => operator);
  const operators = await readOperators((k) => `terms[${k}].operator`, inputs, shelf);
  const size =
    job.size ??
    operators.find(Boolean)?.shape.columns ??
    (await firstLength([...job.terms.map(({ target }) => target), job.start], shelf));
  if (!size) throw new ProxfleetError('input', 'size: it is required, as no term shows it.');
  const terms: TermRecipe[] = [];
  for (const [k, input] of job.terms.entries()) {
    const place = { name: `terms[${k}]`, from: 0, size };
    terms.push(...(await readTerm(place, input, operators[k], shelf)));
  }
  return { size, blocks: [size], terms };
}

export async function readMultiBlock(job: MultiBlockJob, shelf: Shelf): Promise<ProblemRecipe> {
  const nameOf = (k: number) => `blocks[${k}].matrix`;
  const inputs = job.blocks.map(({ matrix }) => matrix);
  const matrices = await readOperators(nameOf, inputs, shelf);
  const rows =
    matrices.find(Boolean)?.shape.rows ?? ((await firstLength([job.target], shelf)) || 1);
  const problem: ProblemRecipe = { size: 0, blocks: [], terms: [] };
  const operators: OperatorRecipe[] = [];
  for (const [k, { set, operator, ...rest }] of job.blocks.entries()) {
    const { recipe, shape } =
      matrices[k] ?? (await readRealOperator(nameOf(k), { type: 'identity', size: rows }, shelf));
    const place = { name: `blocks[${k}]`, from: problem.size, size: shape.columns };
    const refusal = (cause: string) => new ProxfleetError('input', `${place.name}${cause}.`);
    if (shape.rows !== rows)
      throw refusal(`.matrix is ${shape.rows} × ${shape.columns}, but the first has ${rows} rows`);
    if (!rest.function && (operator ?? rest.target) !== undefined)
      throw refusal(': its operator and target belong to a function, and it has none');
    const [inner] = await readOperators(() => `${place.name}.operator`, [operator], shelf);
    problem.terms.push(
      ...(await readTerm(place, rest, inner, shelf)),
      ...(await readTerm(place, { set }, undefined, shelf)),
    );
    operators.push(recipe);
    problem.blocks.push(shape.columns);
    problem.size += shape.columns;
  }
  const name = 'coupling';
  problem.terms.push({
    name,
    from: 0,
    operator: { name, type: 'hstack', operators },
    target: await readFinite('target', job.target, rows, shelf),
    set: { name, type: 'point', value: 0 },
  });
  return problem;
}

/** `stored` is as for `buildOperator`. */
export async function buildProblem(
  recipe: ProblemRecipe,
  stored: readonly Operator[],
): Promise<SplitProblem> {
  const terms = recipe.terms.map(async (term): Promise<Term[]> => {
    const { name, from, target } = term;
    const operator = await buildOperator(term.operator, stored);
    const functions =
      'set' in term ? [indicator(await buildSet(term.set))] : await buildFunctions(term.function);
    return functions.map((f) => ({ name, from, target, operator, f }));
  });
  return { ...recipe, terms: (await Promise.all(terms)).flat() };
}
