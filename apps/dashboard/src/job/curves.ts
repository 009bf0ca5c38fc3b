import type { History, Sample } from '@proxfleet/jobs/internal';
import { nearest, type Chart, type Colour, type Rule, type Series } from '../charts/chart.js';
import { figure, titled } from '../wording.js';

export type Abscissa = 'iterations' | 'seconds';
type Measure = 'certificate' | 'objective';

/** A job's history, and how to tell it from the others on a chart. */
export interface Track {
  label: string;
  colour: Colour;
  history: History;
}

/** In strictly rising order. Where a run went back to a checkpoint, the work that was lost goes. */
function samplesBy(samples: readonly Sample[], by: Abscissa): Sample[] {
  const kept: Sample[] = [];
  for (const sample of samples) {
    while (kept.length > 0 && kept[kept.length - 1][by] >= sample[by]) kept.pop();
    kept.push(sample);
  }
  return kept;
}

/** Nothing if no track has that measure. A lone track also gets its marks and its stages. */
export function curveChart(tracks: Track[], measure: Measure, by: Abscissa): Chart | undefined {
  const lines = tracks.map(({ label, colour, history }) => {
    const samples = samplesBy(history.samples, by);
    const [x, y] = [samples.map((it) => it[by]), samples.map((it) => it[measure])];
    return { label, colour, x, y, samples, shape: shapeFor(samples) };
  });
  if (lines.every(({ y }) => y.every((value) => value === null))) return undefined;
  const goals = tracks.flatMap(({ history }) => history.goal ?? []);
  const kinds = new Set(goals.map(({ certificate }) => titled(certificate)));
  const tolerances = new Set(goals.flatMap(({ tolerance }) => tolerance ?? []));
  const chart: Chart = {
    series: lines,
    xLabel: by === 'seconds' ? 'seconds' : 'iteration',
    wholeX: by === 'iterations',
    logY: true,
    title: 'Objective',
    digits: 10,
    rules: [],
    ...(measure === 'certificate' && {
      title: kinds.size === 1 ? [...kinds][0] : 'Certificate',
      digits: 3,
      rules: [...tolerances].map((at) => {
        return { axis: 'y', at, label: `tolerance ${figure(at)}`, colour: 'good' };
      }),
    }),
  };
  if (tracks.length > 1) return chart;

  const [line] = lines;
  const { marks } = tracks[0].history;
  const placesOf = (event: string) => marks.filter((it) => it.event === event).map((it) => it[by]);
  const recoveries = placesOf('recovery').map((at): Rule => {
    return { axis: 'x', at, label: 'recovery', colour: 'bad' };
  });
  const points = placesOf('checkpoint').flatMap((place) => {
    const k = nearest(line.x, place);
    return line.y[k] === null ? [] : { x: line.x[k], y: line.y[k] };
  });
  return {
    ...chart,
    series: byStage(line, line.samples),
    rules: [...(chart.rules ?? []), ...recoveries],
    rings: { label: 'checkpoint', points },
  };
}

/** A line through very few points hardly shows, or not at all. */
function shapeFor(samples: Sample[]): Series['shape'] {
  return samples.length < 10 ? 'dotted-line' : undefined;
}

/** An outer loop's subproblems are other problems, so they get a line of their own. */
function byStage(line: Series, samples: Sample[]): Series[] {
  if (!samples.some(({ staged }) => staged)) return [line];
  const only = (staged: boolean) =>
    line.y.map((y, k) => (!samples[k].staged === staged ? null : y));
  const shape = shapeFor(samples.filter(({ staged }) => !staged));
  return [
    { ...line, label: 'subproblems', colour: 'faint', y: only(true) },
    {
      ...line,
      label: 'the stated problem',
      y: only(false),
      shape,
    },
  ];
}
