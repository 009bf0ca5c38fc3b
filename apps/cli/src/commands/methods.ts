import { ProxfleetError, suggestion } from '@proxfleet/core/internal';
import { describeMethods, type MethodDescription } from '@proxfleet/solvers';
import type { Command } from 'commander';
import { aligned, rounded } from '../output/terminal.js';

export function addMethods(program: Command): void {
  program
    .command('methods')
    .description("list the methods, or show one method's paper, options and partitions")
    .argument('[id]', 'a method')
    .option('--json', 'print an array of descriptions')
    .action((id: string | undefined, { json }: { json?: boolean }) => {
      const all = describeMethods();
      const shown = all.filter((method) => id === undefined || method.id === id);
      if (id !== undefined && shown.length === 0) {
        const hint = suggestion(
          id,
          all.map((method) => method.id),
        );
        throw new ProxfleetError(
          'input',
          `There is no method "${id}".${hint} \`proxfleet methods\` lists them.`,
        );
      }
      const overview = () =>
        aligned(shown.map(({ id, kinds, summary }) => [id, kinds.join(', '), summary]));
      console.log(
        json
          ? JSON.stringify(shown, null, 2)
          : (id === undefined ? overview() : details(shown[0])).join('\n'),
      );
    });
}

function details({
  id,
  summary,
  kinds,
  paper,
  tolerance,
  partitions,
  serial,
  options,
}: MethodDescription): string[] {
  const facts = [
    ['Job kinds', kinds.join(', ')],
    ['Paper', paper],
    ['Default tol', rounded(tolerance)],
    ['Serial part', serial],
  ];
  const settings = options.map((option) => [
    option.default === undefined ? option.name : `${option.name}=${JSON.stringify(option.default)}`,
    option.description,
  ]);
  return [
    `${id}: ${summary}`,
    '',
    ...aligned(facts),
    '',
    'Partitions, and what a step sends:',
    ...aligned(Object.entries(partitions), '  '),
    '',
    settings.length > 0 ? 'Options (--option KEY=VALUE):' : 'No options.',
    ...aligned(settings, '  '),
  ];
}
