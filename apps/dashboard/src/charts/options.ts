import type uPlot from 'uplot';
import type { Drawing } from './drawing.js';
import { chartFont, cssColour, drawOverlay } from './overlay.js';
import { tickLabels, widened } from './scale.js';

const PIXELS_PER_TICK = { x: 70, y: 32 };
const PIXELS_PER_LETTER = 7;

/** uPlot's options for a chart. They read `current` each time, so new data needs no new plot. */
export function optionsFor(
  current: { current: Drawing },
  hooks: uPlot.Hooks.Arrays,
): Omit<uPlot.Options, 'width' | 'height'> {
  const axis = (name: 'x' | 'y'): uPlot.Axis => ({
    stroke: cssColour('quiet'),
    font: chartFont(),
    grid: { stroke: cssColour('grid'), width: 1 },
    ticks: { show: false },
    splits(plot, _, from, to) {
      const pixels = name === 'x' ? plot.width - 60 : plot.height - 30;
      return current.current[`${name}Scale`].ticks(from, to, pixels / PIXELS_PER_TICK[name]);
    },
    values(_, places) {
      const { chart, [`${name}Scale` as const]: scale } = current.current;
      const values = places.map((place) => scale.value(place));
      return tickLabels(values, name === 'x' && chart.wholeX);
    },
  });
  const widest = (labels?: string[]) => Math.max(4, ...(labels ?? []).map((it) => it.length));
  return {
    legend: { show: false },
    padding: [8, 16, 0, 0],
    cursor: { y: false, points: { size: 7 } },
    scales: {
      x: {
        time: false,
        range: (_, low, high) => widened(low ?? 0, high ?? 1, 0, current.current.xScale.log),
      },
      y: {
        range(_, low, high) {
          const { reach, yScale } = current.current;
          const places = [low, high, ...reach].filter((place) => Number.isFinite(place));
          if (places.length === 0) return [0, 1];
          return widened(Math.min(...places), Math.max(...places), 0.06, yScale.log);
        },
      },
    },
    axes: [
      { ...axis('x'), size: 26 },
      { ...axis('y'), size: (_, labels) => 12 + PIXELS_PER_LETTER * widest(labels) },
    ],
    series: [
      {},
      ...current.current.chart.series.map(({ colour, shape, y }): uPlot.Series => {
        const stroke = cssColour(colour);
        const show = shape === 'dotted-line';
        const size = y.filter((value) => value !== null).length > 10 ? 4.5 : 7;
        return {
          stroke,
          width: colour === 'faint' ? 1.2 : 1.8,
          points: { show, size, fill: stroke },
          ...(shape === 'stems' && { paths: () => null }),
        };
      }),
    ],
    hooks: { ...hooks, draw: [(plot) => drawOverlay(plot, current.current)] },
  };
}
