import uPlot from 'uplot';
import type { Chart } from './chart.js';
import { linearScale, logScale, type Scale } from './scale.js';

/** A chart with its values turned into places on its axes. */
export interface Drawing {
  chart: Chart;
  xScale: Scale;
  yScale: Scale;
  data: uPlot.AlignedData;
  /** Places that the y axis must reach, besides the data in view. */
  reach: number[];
}

export function drawingOf(chart: Chart): Drawing {
  const { series, rules = [], span = [] } = chart;
  const extras = [
    ...rules.flatMap(({ axis, at }) => (axis === 'y' ? [at] : [])),
    ...series.flatMap(({ shape }) => (shape === 'stems' ? [0] : [])),
    ...series.flatMap(({ y, spread = [] }) =>
      spread.flatMap((half, k) => (half && y[k] !== null ? [y[k] - half, y[k] + half] : [])),
    ),
  ];
  const heights = series.flatMap(({ y }) => y.filter((value) => value !== null));
  const xScale = chart.logX ? logScale(series.flatMap(({ x }) => x)) : linearScale(chart.wholeX);
  const yScale = chart.logY ? logScale([...heights, ...extras]) : linearScale(chart.wholeY);
  const tables = series.map(({ x, y }): uPlot.AlignedData => [
    x.map((value) => xScale.place(value)),
    y.map((value) => (value === null ? null : yScale.place(value))),
  ]);
  const ends = [...span, ...rules.flatMap(({ axis, at }) => (axis === 'x' ? [at] : []))];
  if (ends.length > 0) tables.push([ends.map((x) => xScale.place(x)).sort((a, b) => a - b)]);
  const reach = extras.map((value) => yScale.place(value));
  return { chart, xScale, yScale, data: uPlot.join(tables), reach };
}
