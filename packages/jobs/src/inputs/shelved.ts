// What the kinds have in common whose operators come from a shelf, and whose work lies along a line.
import type { Communicator, Space } from '@proxfleet/collectives/internal';
import { ProxfleetError, type Run } from '@proxfleet/core/internal';
import type { Operator } from '@proxfleet/operators';
import { EXTENT, type Iteration } from '@proxfleet/solvers/internal';
import type { Details, Layout, RankRun } from '../kind.js';
import { isObject, type VectorInput } from '../schema/arrays.js';
import type { OperatorInput } from '../schema/operators.js';
import { readFinite, readReal } from './field.js';
import { buildOperator, readOperator, type OperatorRecipe } from './operator-recipe.js';
import type { Shelf } from './shelf.js';

export interface ReadOperator {
  recipe: OperatorRecipe;
  /** Built on the shelf's stand-ins. */
  shape: Operator;
}

export async function readRealOperator(
  name: string,
  input: OperatorInput,
  shelf: Shelf,
): Promise<ReadOperator> {
  const recipe = await readOperator(name, input, shelf);
  const shape = await buildOperator(recipe, shelf.standIns);
  const refusal = (cause: string) => new ProxfleetError('input', `${name} ${cause}.`);
  if (shape.complex) throw refusal('is complex, and must be real here');
  if (shape.rows === 0 || shape.columns === 0) throw refusal('needs a row and a column');
  return { recipe, shape };
}

/** Reads each operator that is given. */
export async function readOperators(
  nameOf: (k: number) => string,
  inputs: (OperatorInput | undefined)[],
  shelf: Shelf,
): Promise<(ReadOperator | undefined)[]> {
  const found = [];
  for (const [k, input] of inputs.entries())
    found.push(input === undefined ? undefined : await readRealOperator(nameOf(k), input, shelf));
  return found;
}

/** The operator given, if it acts on `size` variables, or else the identity. */
export async function actingOn(
  size: number,
  name: string,
  given: ReadOperator | undefined,
  shelf: Shelf,
): Promise<ReadOperator> {
  if (!given) return readRealOperator(name, { type: 'identity', size }, shelf);
  const { rows, columns } = given.shape;
  if (columns === size) return given;
  const message = `${given.recipe.name} is ${rows} × ${columns}, but acts on ${size} variables.`;
  throw new ProxfleetError('input', message);
}

/** The length of the first list or file among these fields. */
export async function firstLength(fields: unknown[], shelf: Shelf): Promise<number | undefined> {
  const listed: unknown = fields.find(isObject);
  if (Array.isArray(listed)) return listed.length;
  if (listed === undefined) return undefined;
  return (await readReal('A vector', listed as VectorInput, undefined, shelf)).length;
}

export async function readPoint(
  name: string,
  input: VectorInput | undefined,
  size: number,
  shelf: Shelf,
): Promise<Float64Array | undefined> {
  return input === undefined ? undefined : readFinite(name, input, size, shelf);
}

export function layoutOnLine(
  shelf: Shelf,
  {
    partition,
    reason,
    work,
    bytes,
    extent = EXTENT,
  }: Pick<Layout, 'partition' | 'reason' | 'work' | 'bytes'> & { extent?: number },
): Layout {
  return {
    partition,
    reason,
    extent,
    interleave: false,
    weights: () => Promise.resolve(undefined),
    work,
    bytes: { ...bytes, sharded: bytes.sharded + shelf.bytes },
    inCaller: shelf.inCaller,
    indivisible: shelf.inCaller
      ? 'an object of your own runs in its own thread; give the URL of its module'
      : undefined,
  };
}

/** This rank's even share of its node's run. */
export function runOfRank({ node }: Communicator, [from, to]: Run): Run {
  const cut = (rank: number) => from + Math.floor(((to - from) * rank) / node.size);
  return [cut(node.rank), cut(node.rank + 1)];
}

/** The run of a method whose answer is a real vector, with how far that is from each constraint. */
export function withDistances(
  iteration: Iteration & { domain: Space; distances(x: Float64Array): Details['distances'] },
): RankRun {
  const { domain } = iteration;
  const conclude = (x: Float64Array) => ({
    details: { distances: iteration.distances(x) },
    x: domain.save(x),
    shape: [domain.dimension],
    complex: false,
  });
  return { iteration, conclude };
}
