import { ProxfleetError, type IndexMap } from '@proxfleet/core/internal';
import * as z from 'zod';
import { allBut } from '../arrays/matrix-source.js';
import { LIMITS } from '../limits.js';

const index = z.int().min(0).max(LIMITS.denseAxis);

const schema = z.object({
  version: z.literal(1),
  /** Columns in the file. Every index below counts these, from 0. */
  columns: index,
  /** Absent where the file has none; a column is then known by its index plus `base`. */
  names: z.array(z.string()).optional(),
  base: z.literal([0, 1]),
  /** Whether `base` was read from LIBSVM indices, and so holds for new ones. */
  libsvm: z.boolean().optional(),
  target: index.optional(),
  /** The columns that are not features, the target among them, rising. */
  omitted: z.array(index),
  /** The one-hot coded columns. */
  categories: z.array(z.object({ column: index, levels: z.array(z.string()).min(1) })),
  missing: z.enum(['error', 'drop', 'mean']),
  /** What fills a gap in each column of the matrix. */
  means: z.array(z.number()).optional(),
  decimal: z.enum(['.', ',']).optional(),
});

/** How a file's columns became the columns of the matrix. Plain JSON, to be stored with a fit. */
export type Coding = z.infer<typeof schema>;
export type MissingPolicy = Coding['missing'];

export function usedColumns({ columns, omitted }: Coding): IndexMap {
  return allBut(columns, omitted);
}

export function featureCount({ columns, omitted, categories }: Coding): number {
  return categories.reduce((total, it) => total + it.levels.length - 1, columns - omitted.length);
}

/** Each used column, with its levels if it is one-hot coded. */
export function codedColumns(coding: Coding): { column: number; levels?: string[] }[] {
  const coded = new Map(coding.categories.map((it) => [it.column, it]));
  const used = usedColumns(coding);
  return Array.from({ length: used.size }, (_, k) => used.toGlobal(k)).map(
    (column) => coded.get(column) ?? { column },
  );
}

function isConsistent(coding: Coding): boolean {
  const { columns, names, target, omitted, categories, means } = coding;
  const rising = (list: number[]) => list.every((it, k) => it < (list[k + 1] ?? columns));
  const left = new Set(omitted);
  return (
    rising(omitted) &&
    rising(categories.map(({ column }) => column)) &&
    categories.every(({ column }) => !left.has(column)) &&
    (target === undefined || left.has(target)) &&
    (!names || names.length === columns) &&
    (!means || means.length === featureCount(coding))
  );
}

export function parseCoding(json: unknown): Coding {
  const { data, error } = schema.safeParse(json);
  if (data && isConsistent(data)) return data;
  const issue = error?.issues[0];
  const cause = issue
    ? `${issue.path.join('.') || 'the whole'}: ${issue.message}`
    : 'its parts disagree';
  const message = `The fit's column coding is damaged, or from a newer proxfleet (${cause}).`;
  throw new ProxfleetError('input', message);
}

const namers = new WeakMap<Coding, (index: number) => string>();

function namer(coding: Coding): (index: number) => string {
  const nameOf = (column: number) => coding.names?.[column] ?? String(column + coding.base);
  if (coding.categories.length === 0) {
    const used = usedColumns(coding);
    return (index) => nameOf(used.toGlobal(index));
  }
  const names = codedColumns(coding).flatMap(
    ({ column, levels }) => levels?.map((it) => `${nameOf(column)}=${it}`) ?? nameOf(column),
  );
  return (index) => names[index];
}

/** The name of a column of the matrix: the file's own, `League=N`, or the file's index for it. */
export function featureName(coding: Coding, index: number): string {
  let name = namers.get(coding);
  if (!name) namers.set(coding, (name = namer(coding)));
  return name(index);
}
