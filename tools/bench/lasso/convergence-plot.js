import { lineCharts } from '../line-charts.js';
import { ACCURACY } from './solvers.js';

/** Axes are in powers of ten. A point beyond one is drawn on its edge. */
const ERROR = { label: 'Objective above the optimum (relative)', ticks: [-8, -6, -4, -2, 0] };
const SECONDS = { label: 'Seconds', ticks: [-2, -1, 0, 1, 2] };

const place = ({ ticks }, value) =>
  Math.min(Math.log10(Math.max(value, 10 ** ticks[0])), ticks.at(-1));

function curve({ name, points = [], stopped, seconds, missing }) {
  const note = stopped ? ` (over ${Math.round(seconds)} s)` : '';
  return {
    label: missing && points.length === 0 ? undefined : name + note,
    points: points.map(([time, excess]) => [place(SECONDS, time), place(ERROR, excess * ACCURACY)]),
  };
}

/** A walk's points are seconds and the excess over the optimum, in units of the accuracy. */
export function convergencePlot(instances) {
  const panels = instances.map(({ name, walks }) => ({ title: name, curves: walks.map(curve) }));
  const axes = {
    x: { ...SECONDS, show: (power) => 10 ** power },
    y: { ...ERROR, show: (power) => (power === 0 ? 1 : `1e${power}`), goal: Math.log10(ACCURACY) },
  };
  return lineCharts(panels, axes, { columns: 2, dots: true });
}
