import type { ResultView } from '@proxfleet/jobs/internal';
import { Card } from '../parts/card.js';
import { figure, whole } from '../wording.js';
import { BarTable } from './bar-table.js';

type List = NonNullable<ResultView['coefficients']>;

export function Coefficients({ list, counts }: { list: List; counts: ResultView['counts'] }) {
  const { nonzeros, entries } = counts;
  const aside =
    list.length < nonzeros
      ? `the ${whole(list.length)} largest of ${whole(nonzeros)} that are not zero`
      : 'those that are not zero, largest first';
  return (
    <Card title="Coefficients" aside={nonzeros > 0 && aside}>
      {nonzeros > 0 ? (
        <BarTable headings={['Name', 'Value']} rows={list.map(rowOf)} />
      ) : (
        <p class="quiet">None of the {whole(entries)} differs from zero.</p>
      )}
    </Card>
  );
}

function rowOf({ name, value, imaginary }: List[number]) {
  if (imaginary === undefined) return { name, text: figure(value, 6), size: value };
  const text = `${figure(value)} ${imaginary < 0 ? '−' : '+'} ${figure(Math.abs(imaginary))}i`;
  return { name, text, size: Math.hypot(value, imaginary) };
}
