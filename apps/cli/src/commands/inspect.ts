import { inspectFile, parseReference, type FileFacts } from '@proxfleet/formats/internal';
import type { Command } from 'commander';
import { aligned, printable } from '../output/terminal.js';

const COLUMNS_SHOWN = 200;

export function addInspect(program: Command): void {
  program
    .command('inspect')
    .description('show the format of a file, and the shape and type of each array or column in it')
    .argument('<file>', 'any file that proxfleet reads, or FILE:VARIABLE')
    .option('--json', 'print the description as JSON')
    .action(async (file: string, { json }: { json?: boolean }) => {
      const facts = await inspectFile(parseReference(file, process.cwd()));
      console.log(json ? JSON.stringify(facts, null, 2) : description(facts).join('\n'));
    });
}

function description({ format, files, variables, columns, notes }: FileFacts): string[] {
  const named = variables.some(({ name }) => name !== '');
  const arrays = variables.map(({ name, shape, type, sparse, complex }) => [
    ...(named ? [name] : []),
    shape.join(' × '),
    [sparse && 'sparse', complex && !type.includes('complex') && 'complex', type]
      .filter(Boolean)
      .join(' '),
  ]);
  return [
    printable(`${files[0]}: ${[format, ...notes].join('; ')}`),
    ...aligned(arrays, '  '),
    ...(columns ? ['Columns:', ...columnLines(columns)] : []),
  ];
}

function columnLines(columns: NonNullable<FileFacts['columns']>): string[] {
  const rows = columns
    .slice(0, COLUMNS_SHOWN)
    .map(({ name, type, missing }) => [
      name,
      type === 'mixed' ? 'numbers mixed with text' : type,
      missing > 0 ? `${missing} missing` : '',
    ]);
  const rest = columns.length - rows.length;
  return [...aligned(rows, '  '), ...(rest > 0 ? [`  and ${rest} more, which --json lists`] : [])];
}
