/** The name of a colour in the style sheet. */
export type Colour = `series-${number}` | 'faint' | 'good' | 'bad' | 'text';

export interface Series {
  label: string;
  colour: Colour;
  /** Strictly rising. */
  x: number[];
  /** Null breaks the line. */
  y: (number | null)[];
  shape?: 'dotted-line' | 'stems';
  /** Half the height of each point's error bar. */
  spread?: (number | null)[];
}

/** A labelled line across the chart. */
export interface Rule {
  axis: 'x' | 'y';
  at: number;
  label: string;
  colour: Colour;
}

export interface Chart {
  title: string;
  series: Series[];
  xLabel: string;
  /** x counts something, so it has no ticks between whole numbers. */
  wholeX?: boolean;
  wholeY?: boolean;
  logX?: boolean;
  /** It holds only while no value is negative. */
  logY?: boolean;
  /** What x must span, whatever the data. */
  span?: [number, number];
  rules?: Rule[];
  /** Points to ring, and what they mean. */
  rings?: { label: string; points: { x: number; y: number }[] };
  /** Significant digits of the values that the cursor reads. */
  digits?: number;
}

/** The index of the entry of `sorted` that is nearest to `value`; -1 if there is none. */
export function nearest(sorted: readonly number[], value: number): number {
  const after = sorted.findIndex((entry) => entry >= value);
  if (after < 0) return sorted.length - 1;
  return after > 0 && value - sorted[after - 1] < sorted[after] - value ? after - 1 : after;
}
