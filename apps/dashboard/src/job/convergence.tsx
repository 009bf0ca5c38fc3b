import { useMemo, useState } from 'preact/hooks';
import { Plot } from '../charts/plot.js';
import { Card } from '../parts/card.js';
import { curveChart, type Abscissa, type Track } from './curves.js';

const CHOICES: [Abscissa, string][] = [
  ['iterations', 'By iteration'],
  ['seconds', 'By time'],
];

/** The certificate and the objective of one job, or of several laid over each other. */
export function Convergence({ tracks }: { tracks: Track[] }) {
  const [by, setBy] = useState<Abscissa>('iterations');
  // The page renders with each update, and a job that has not moved needs no new drawing.
  const charts = useMemo(
    () => [curveChart(tracks, 'certificate', by), curveChart(tracks, 'objective', by)],
    [by, tracks.length, ...tracks.map(({ history }) => history)],
  );
  const choice = (
    <div class="choice" role="group" aria-label="Horizontal axis">
      {CHOICES.map(([value, label]) => (
        <button aria-pressed={by === value} onClick={() => setBy(value)}>
          {label}
        </button>
      ))}
    </div>
  );
  return (
    <Card title="Convergence" aside={choice}>
      <div class="columns">{charts.map((chart) => chart && <Plot chart={chart} />)}</div>
      {tracks.some(({ history }) => history.samples.some(({ staged }) => staged)) && (
        <small>
          Subproblems, such as the fits along a path, are drawn as they are being solved. Each gives
          way to the next when it is done.
        </small>
      )}
      {!charts.some(Boolean) && <p class="quiet">There is no curve yet.</p>}
    </Card>
  );
}
