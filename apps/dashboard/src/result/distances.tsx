import type { ResultView } from '@proxfleet/jobs/internal';
import { Callout, Card } from '../parts/card.js';
import { figure, whole } from '../wording.js';
import { BarTable } from './bar-table.js';

interface Props {
  distances: NonNullable<ResultView['summary']['distances']>;
  count: number;
  /** Bars would then make much of distances that are negligible. */
  met: boolean;
}

export function Distances({ distances, count, met }: Props) {
  const rows = distances.map(({ constraint, distance }) => {
    return { name: constraint, text: figure(distance, 3), size: met ? 0 : distance };
  });
  const aside =
    count > rows.length
      ? `the ${whole(rows.length)} farthest of ${whole(count)}`
      : "in the job's units, farthest first";
  return (
    <Card title="Constraints" aside={aside}>
      {met && <Callout tone="good">Every constraint is met, within the tolerance.</Callout>}
      <BarTable headings={['Constraint', 'Distance']} rows={rows} />
    </Card>
  );
}
