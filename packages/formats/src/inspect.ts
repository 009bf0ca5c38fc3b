import { liesIn, noSuchVariable, type Variable, type VariableFacts } from './files/variables.js';
import { openFile, type OpenFile } from './open.js';
import { libsvmVariables } from './read.js';
import type { FileReference, ReadOptions } from './source.js';
import { kindOf, type ColumnKind } from './table/kinds.js';
import { Survey } from './table/survey.js';
import { chosenColumns, columnName, openTable, type Table } from './table/table.js';

/** What a file holds, as plain data. */
export interface FileFacts {
  format: OpenFile['format'];
  /** The files that make it up: two for BART's format, and otherwise one. */
  files: string[];
  variables: VariableFacts[];
  /** A table's columns. A `mixed` one is numeric but for some cells. */
  columns?: { name: string; type: ColumnKind; missing: number }[];
  notes: string[];
}

async function tableFacts(table: Table, only: string | undefined, signal?: AbortSignal) {
  const columns = chosenColumns(table, only);
  const survey = await Survey.of(table, { columns, infinite: true }, signal);
  const shape = [survey.rows, columns.length];
  return {
    variables: [{ name: '', shape, type: 'table', sparse: false, complex: false }],
    columns: columns.map((column) => ({
      name: columnName(table, column),
      type: kindOf(survey, column),
      missing: survey.oddities[column]?.missing ?? 0,
    })),
    notes: table.remarks,
  };
}

/** The named variable, and whatever lies inside it. */
function narrowed({ path, variable }: FileReference, variables: Variable[]): Variable[] {
  if (variable === undefined) return variables;
  const found = variables.filter(({ name }) => liesIn(name, variable));
  if (found.length > 0) return found;
  throw noSuchVariable(path, variables, variable);
}

/** Describes a file, or one variable of it, without loading its arrays. */
export async function inspectFile(
  reference: FileReference,
  { signal }: ReadOptions = {},
): Promise<FileFacts> {
  const { variable } = reference;
  const file = await openFile(reference, { finite: false, signal });
  const { format, paths: files } = file;
  if (file.format === 'table')
    return {
      format,
      files,
      ...(await tableFacts(await openTable(file.text, { signal }), variable, signal)),
    };
  const all = 'variables' in file ? file.variables : await libsvmVariables(file.text, signal);
  const variables = narrowed(reference, all).map(({ name, shape, type, sparse, complex }) => ({
    name,
    shape,
    type,
    sparse,
    complex,
  }));
  const notes = format === 'libsvm' ? ((await all[0].open?.())?.notes ?? []) : [];
  return { format, files, variables, notes };
}
