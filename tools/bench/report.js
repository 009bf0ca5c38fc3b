// Puts the outcomes of the targets together, for the terminal or for docs/benchmarks.md.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { format, resolveConfig } from 'prettier';
import { root } from './folders.js';
import { convergencePlot } from './lasso/convergence-plot.js';
import { markdownTable } from './tables.js';
import { HEADER } from './target-rows.js';

export function targetsTable(outcomes) {
  const hardware = new Set(outcomes.flatMap((outcome) => outcome.hardware ?? []));
  const rows = outcomes.flatMap((outcome) => outcome.rows);
  return `${markdownTable(HEADER, rows)}\n${[...hardware].join('\n')}\n`;
}

/** By name. The cases that fill one table give it the same columns. */
export function detailTables(outcomes) {
  const gathered = {};
  for (const [name, rows] of outcomes.flatMap(({ tables = {} }) => Object.entries(tables)))
    (gathered[name] ??= []).push(...rows);
  const text = (rows) => markdownTable(Object.keys(rows[0]), rows.map(Object.values));
  return Object.fromEntries(Object.entries(gathered).map(([name, rows]) => [name, text(rows)]));
}

/** Fills each `<!-- bench NAME -->` … `<!-- end -->` of the page, and draws its plot. */
export async function writeDocs(outcomes) {
  const tables = { targets: targetsTable(outcomes), ...detailTables(outcomes) };
  const filepath = join(root, 'docs/benchmarks.md');
  const page = readFileSync(filepath, 'utf8').replace(
    /(<!-- bench (\S+) -->).*?(<!-- end -->)/gs,
    (_, start, name, end) => `${start}\n\n${tables[name] ?? 'Not measured.\n'}\n${end}`,
  );
  writeFileSync(filepath, await format(page, { ...(await resolveConfig(filepath)), filepath }));
  const panels = outcomes.flatMap(({ panel }) => panel ?? []);
  if (panels.length > 0) writeFileSync(join(root, 'docs/convergence.svg'), convergencePlot(panels));
}
