import { ProxfleetError } from '@proxfleet/core';
import { kernels } from '@proxfleet/kernels/internal';
import { gaussianKernel, type BlurKernel } from '@proxfleet/operators/internal';
import { frameOf, toLines } from './frame.js';
import { readPixels } from './pixel-input.js';
import type { RestorationJob } from './schema.js';

const MOST_SIGMA = 128;
const MOST_SIDE = 8 * MOST_SIGMA + 1;
/** Weights below this share of the largest change no digit that an image has, and cost time. */
const NEGLIGIBLE = 1e-13;

/** The job's kernel, with a sum of 1; nothing if it does not blur. */
export async function readBlur(
  blur: RestorationJob['blur'],
  notes: string[],
  signal?: AbortSignal,
): Promise<BlurKernel | undefined> {
  if (typeof blur === 'string') return blur === 'none' ? undefined : gaussianOf(blur);
  const refusal = (cause: string) => new ProxfleetError('input', `The blur kernel ${cause}.`);
  const array = await readPixels('blur kernel', blur, signal);
  const frame = frameOf('blur kernel', array.shape, true);
  const { height, width, channels } = frame;
  if (Math.max(height, width) > MOST_SIDE)
    throw refusal(`is ${height} × ${width}, and the limit on a side is ${MOST_SIDE}`);
  // A drawing program saves a grey kernel as equal colours.
  const [values, ...others] = Array.from({ length: channels }, (_, channel) =>
    toLines({ ...frame, channels: 1 }, array, channel),
  );
  if (others.some((other) => other.some((value, k) => value !== values[k])))
    throw refusal('has channels that differ. One kernel blurs all the channels of an image');

  const sum = kernels.sum(values);
  if (!(Math.abs(sum) > 1e-6 * kernels.weightedAbsolute(values)))
    throw refusal("adds up to zero, so the image's brightness could not be recovered");
  if (Math.abs(sum - 1) > 1e-6)
    notes.push(`Divided the blur kernel by its sum, ${Number(sum.toPrecision(6))}.`);
  const least = NEGLIGIBLE * values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  return { height, width, values: values.map((it) => (Math.abs(it) < least ? 0 : it / sum)) };
}

function gaussianOf(text: string): BlurKernel | undefined {
  const sigma = Number(text.slice('gaussian:'.length).trim() || NaN);
  if (!(sigma >= 0 && sigma <= MOST_SIGMA)) {
    const wanted = `gaussian:SIGMA, with SIGMA from 0 to ${MOST_SIGMA} pixels`;
    throw new ProxfleetError('input', `The blur "${text}" must be ${wanted}.`);
  }
  const kernel = gaussianKernel(sigma);
  return kernel.values.length > 1 ? kernel : undefined;
}
