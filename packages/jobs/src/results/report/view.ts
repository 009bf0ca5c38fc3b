import { featureName } from '@proxfleet/formats/internal';
import type { Result, ResultSummary } from '../result.js';
import { largestEntries, plottedValues, stemsOf, type Stems } from './entries.js';
import { drawArray, shrinkPng } from './pictures.js';

const MOST_COEFFICIENTS = 500;
const MOST_DISTANCES = 200;
const MOST_NOTES = 50;
const [LONGEST_NAME, LONGEST_NOTE] = [200, 2000];
/** An array with a shorter side than this is no picture. */
const LEAST_SIDE = 8;

/** What a page shows of a result. Its size is bounded, whatever the size of the problem. */
export interface ResultView {
  /** Its `distances` are the largest, in falling order. */
  summary: Omit<ResultSummary, 'coding' | 'blocks'>;
  /** Entries of x, those that are not zero, and constraints. */
  counts: { entries: number; nonzeros: number; constraints: number };
  /** The largest in magnitude, where the columns have names. */
  coefficients?: { name: string; value: number; imaginary?: number }[];
  stems?: Stems;
  /** As `data:` addresses. */
  pictures?: { image: string; input?: string };
  files: string[];
}

/** `files` are those to offer. */
export function viewOf(result: Result, files: string[]): ResultView {
  const { x, coding, complex, distances, notes } = result;
  const values = plottedValues(x, complex);
  let nonzeros = 0;
  for (let j = 0; j < values.length; j++) if (values[j] !== 0) nonzeros++;
  const pictures = picturesOf(result, values);
  const left = { x: undefined, pictures: undefined, history: undefined };
  const unbounded = { coding: undefined, blocks: undefined };
  return {
    summary: {
      ...{ ...result, ...left, ...unbounded },
      notes: notes.slice(0, MOST_NOTES).map((note) => clipped(note, LONGEST_NOTE)),
      distances: distances
        ?.toSorted((a, b) => b.distance - a.distance)
        .slice(0, MOST_DISTANCES)
        .map((it) => ({ ...it, constraint: clipped(it.constraint, LONGEST_NAME) })),
    },
    counts: { entries: values.length, nonzeros, constraints: distances?.length ?? 0 },
    coefficients:
      coding &&
      largestEntries(values, MOST_COEFFICIENTS).map((j) => ({
        name: clipped(featureName(coding, j), LONGEST_NAME),
        ...(complex ? { value: x[2 * j], imaginary: x[2 * j + 1] } : { value: x[j] }),
      })),
    stems: pictures ? undefined : stemsOf(values),
    pictures,
    files: files.flatMap((name) => (name === 'x.cfl' ? [name, 'x.hdr'] : [name])),
  };
}

function picturesOf(
  { pictures, imageShape }: Result,
  values: Float64Array,
): ResultView['pictures'] {
  const address = (png: Uint8Array) => {
    return `data:image/png;base64,${Buffer.from(png).toString('base64')}`;
  };
  if (pictures) {
    const { image, input } = pictures;
    return { image: address(shrinkPng(image)), input: input && address(shrinkPng(input)) };
  }
  if (!imageShape || Math.min(...imageShape) < LEAST_SIDE) return undefined;
  return { image: address(drawArray(values, imageShape[0], imageShape[1])) };
}

function clipped(text: string, longest: number): string {
  return text.length > longest ? `${text.slice(0, longest - 1)}…` : text;
}
