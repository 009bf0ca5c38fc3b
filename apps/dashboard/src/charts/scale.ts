import { figure } from '../wording.js';

/**
 * Maps values to places on an axis. uPlot's own log scale widens a narrow range to whole multiples
 * of a decade, which flattens an objective, and has no place for zero; so it is given logarithms.
 */
export interface Scale {
  log: boolean;
  place(value: number): number;
  value(place: number): number;
  /** At most about `most` round values, as places. */
  ticks(from: number, to: number, most: number): number[];
}

export function linearScale(whole = false): Scale {
  return {
    log: false,
    place: (value) => value,
    value: (place) => place,
    ticks: (from, to, most) => roundValues(from, to, most, whole ? 1 : 0),
  };
}

/** Zero goes a decade below the least of `values`. With a negative one, the scale is linear. */
export function logScale(values: number[]): Scale {
  const positive = values.filter((value) => value > 0);
  if (positive.length === 0 || values.some((value) => value < 0)) return linearScale();
  const floor = Math.log10(Math.min(...positive)) - 1;
  return {
    log: true,
    place: (value) => (value > 0 ? Math.log10(value) : floor),
    value: (place) => 10 ** place,
    ticks(from, to, most) {
      if (to - from >= Math.max(2, most / 3)) return roundValues(from, to, most, 1);
      if (to - from < 1) return roundValues(10 ** from, 10 ** to, most, 0).map(Math.log10);
      const decades = roundValues(from - 1, to, Infinity, 1);
      const places = decades.flatMap((decade) => [1, 2, 5].map((it) => decade + Math.log10(it)));
      return places.filter((place) => place >= from && place <= to);
    },
  };
}

/** Multiples of 1, 2 or 5 times a power of ten. */
function roundValues(from: number, to: number, most: number, leastStep: number): number[] {
  const rough = Math.max(leastStep, (to - from) / most);
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 5].find((factor) => factor * power >= rough) ?? 10);
  const first = Math.ceil(from / step);
  const count = Math.floor(to / step) - first + 1;
  return Array.from({ length: count || 0 }, (_, k) => (first + k) * step);
}

/** The range to draw for places from `low` to `high`, with a margin of that share. */
export function widened(low: number, high: number, margin: number, log: boolean): [number, number] {
  const size = log ? 1 : Math.max(Math.abs(low), Math.abs(high)) || 1;
  const room = high - low > 1e-10 * size ? margin * (high - low) : size / 2;
  return [low - room, high + room];
}

/** Large counts are all given in one unit, thousands or millions. */
export function tickLabels(values: number[], counts = false): string[] {
  const largest = counts ? Math.max(...values) : 0;
  const [unit, letter] = largest >= 2e6 ? [1e6, 'M'] : largest >= 1e4 ? [1e3, 'k'] : [1, ''];
  return values.map((value) => (value === 0 ? '0' : figure(value / unit, 12) + letter));
}
