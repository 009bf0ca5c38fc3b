import type { ResultView } from '@proxfleet/jobs/internal';
import type { Chart, Series } from '../charts/chart.js';
import { Plot } from '../charts/plot.js';
import { Card } from '../parts/card.js';
import { counted, figure } from '../wording.js';

type Points = NonNullable<ResultView['summary']['path']>;

/** The cross-validation curve, and how the fit grows along the path. */
export function Path({ path, chosen }: { path: Points; chosen?: number }) {
  const points = path.toSorted((a, b) => a.lambda - b.lambda);
  const x = points.map(({ lambda }) => lambda);
  const chartOf = (title: string, values: Pick<Series, 'y' | 'spread'>): Chart => ({
    title,
    xLabel: 'λ',
    logX: true,
    series: [{ label: title, colour: 'series-0', shape: 'dotted-line', x, ...values }],
    rules:
      chosen === undefined
        ? []
        : [{ axis: 'x', at: chosen, label: `chosen λ = ${figure(chosen)}`, colour: 'good' }],
  });
  const errors = chartOf('Cross-validation error ± standard error', {
    y: points.map(({ error }) => error),
    spread: points.map(({ standardError }) => standardError),
  });
  const sizes = chartOf('Nonzero coefficients', { y: points.map(({ nonzeros }) => nonzeros) });
  const stalled = path.filter(({ converged }) => !converged).length;
  const caveat = stalled > 0 ? `; fits at ${stalled} of them did not converge` : '';
  return (
    <Card title="Path" aside={`${counted(path.length, 'value')} of λ${caveat}`}>
      <div class="columns">
        {points.some(({ error }) => error !== null) && <Plot chart={errors} />}
        <Plot chart={{ ...sizes, wholeY: true }} />
      </div>
    </Card>
  );
}
