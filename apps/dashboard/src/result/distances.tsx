import type { ResultView } from '@proxfleet/jobs';
import { Card } from '../parts/card.js';
import { figure, whole } from '../wording.js';
import { BarTable } from './bar-table.js';

interface Props {
  distances: NonNullable<ResultView['summary']['distances']>;
  count: number;
}

export function Distances({ distances, count }: Props) {
  const rows = distances.map(({ constraint, distance }) => {
    return { name: constraint, text: figure(distance, 3), size: distance };
  });
  const aside =
    count > rows.length
      ? `the ${whole(rows.length)} farthest of ${whole(count)}`
      : "in the job's units, farthest first";
  return (
    <Card title="Constraints" aside={aside}>
      <BarTable headings={['Constraint', 'Distance']} rows={rows} />
    </Card>
  );
}
