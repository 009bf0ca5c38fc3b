import type { ResultView } from '@proxfleet/jobs/internal';
import type { Chart } from '../charts/chart.js';
import { Plot } from '../charts/plot.js';
import { Card } from '../parts/card.js';

interface Props {
  stems: NonNullable<ResultView['stems']>;
  entries: number;
  complex: boolean;
}

/** A stem plot of x. */
export function Signal({ stems: { indices, values, thinned }, entries, complex }: Props) {
  const title = complex ? 'Magnitude of x' : 'x';
  const chart: Chart = {
    title,
    xLabel: 'index',
    wholeX: true,
    digits: 6,
    span: [-0.5, entries - 0.5],
    series: [{ label: title, colour: 'series-0', shape: 'stems', x: indices, y: values }],
  };
  return (
    <Card title="Solution" aside={thinned && 'the highest and lowest entry of each stretch'}>
      {indices.length > 0 ? <Plot chart={chart} /> : <p class="quiet">Every entry is zero.</p>}
    </Card>
  );
}
