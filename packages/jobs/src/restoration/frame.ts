// Between an array as a user holds it and the solvers' rows, which have a line for each channel.
import { ProxfleetError, sharedArray } from '@proxfleet/core/internal';
import type { ImageShape } from '@proxfleet/operators/internal';
import { stridesOf, type Strided } from './pixel-input.js';

const MOST_CHANNELS = 4;

export interface Frame extends ImageShape {
  shape: readonly number[];
  /** The array's axes of rows, columns and channels. One that it lacks is −1. */
  axes: number[];
  /** After `channels` comes one more, of opacity, which is passed through untouched. */
  alpha: boolean;
}

export function frameOf(name: string, shape: readonly number[], mayHaveAlpha: boolean): Frame {
  const kept = shape.map((_, axis) => axis).filter((axis) => shape.length <= 3 || shape[axis] > 1);
  const channelAxis =
    kept.length < 3 ? -1 : [2, 0, 1].map((k) => kept[k]).find((it) => shape[it] <= MOST_CHANNELS);
  if (kept.length > 3 || channelAxis === undefined) {
    const wanted = `rows × columns, with at most ${MOST_CHANNELS} channels as a first or last axis`;
    const message = `The ${name} has the shape ${shape.join(' × ')}. It must be ${wanted}.`;
    throw new ProxfleetError('input', message);
  }
  const axes = [-1, -1, ...kept.filter((axis) => axis !== channelAxis), channelAxis].slice(-3);
  const [height, width, samples] = axes.map((axis) => shape[axis] ?? 1);
  const alpha = mayHaveAlpha && samples % 2 === 0;
  return { shape, axes, height, width, channels: samples - Number(alpha), alpha };
}

/** Visits each line of the solvers' layout, with where it starts in an array and its step there. */
function eachLine(
  { axes, height, width, channels }: Frame,
  strides: number[],
  visit: (at: number, start: number, step: number) => void,
  firstChannel = 0,
): void {
  const [down, across, deeper] = axes.map((axis) => strides[axis] ?? 0);
  for (let line = 0; line < height * channels; line++) {
    const channel = firstChannel + (line % channels);
    visit(line * width, Math.floor(line / channels) * down + channel * deeper, across);
  }
}

/** The frame's channels, from `firstChannel` on, in the solvers' layout and in shared memory. */
export function toLines(frame: Frame, { strides, values }: Strided, firstChannel = 0) {
  const lines = sharedArray(Float64Array, frame.height * frame.channels * frame.width);
  const copy = (at: number, start: number, step: number) => {
    for (let j = 0; j < frame.width; j++) lines[at + j] = values[start + j * step];
  };
  eachLine(frame, strides, copy, firstChannel);
  return lines;
}

/** The user's array, with its last axis contiguous. */
export function fromLines(frame: Frame, lines: Float64Array, alpha?: Float64Array): Float64Array {
  const values = new Float64Array(lines.length + (alpha?.length ?? 0));
  const strides = stridesOf(frame.shape, 'row-major');
  const copyFrom = (source: Float64Array) => (at: number, start: number, step: number) => {
    for (let j = 0; j < frame.width; j++) values[start + j * step] = source[at + j];
  };
  eachLine(frame, strides, copyFrom(lines));
  if (alpha) eachLine({ ...frame, channels: 1 }, strides, copyFrom(alpha), frame.channels);
  return values;
}
