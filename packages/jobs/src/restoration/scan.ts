import { parseOptions, planRestoration } from '@proxfleet/solvers/internal';
import { readFinite } from '../inputs/field.js';
import type { Scan } from '../kind.js';
import type { VectorInput } from '../schema/arrays.js';
import { readBlur } from './blur-input.js';
import { toLines, type Frame } from './frame.js';
import { readImage } from './image-input.js';
import { stridesOf } from './pixel-input.js';
import type { RestorationInput } from './rank.js';
import type { RestorationJob } from './schema.js';

/** A step's work on one value, in multiplications. */
const WORK_PER_VALUE = 12;
/** Whole images that a node holds: the input, and the answer while it is gathered and drawn. */
const WHOLE_IMAGES = 6;

export async function scanRestoration(
  job: RestorationJob,
  signal?: AbortSignal,
): Promise<Scan<RestorationInput>> {
  const notes: string[] = [];
  const kernel = await readBlur(job.blur, notes, signal);
  const image = await readImage(job.image, signal);
  const { frame, values } = image;
  const start =
    job.start === undefined ? undefined : await readFirstImage(job.start, frame, signal);
  const plan = planRestoration({ ...frame, values }, { ...job, kernel, started: Boolean(start) });
  const { method, model } = plan;
  const { options } = job;
  parseOptions(method, options);
  if (frame.alpha) notes.push('The last channel is opacity, and is kept as it is.');

  return {
    method,
    notes: [...notes, ...plan.notes],
    details: {
      lambda: model.lambda,
      noise: plan.deviation,
      ...(image.format === 'cfl' && { cflShape: [...frame.shape] }),
    },
    layout: {
      partition: 'strips',
      reason: 'blurs and differences need only a few rows from the neighbouring strips',
      extent: frame.height,
      interleave: false,
      weights: () => Promise.resolve(undefined),
      work: WORK_PER_VALUE * values.length,
      bytes: {
        sharded: method.images * values.byteLength,
        node: WHOLE_IMAGES * values.byteLength,
        rank: 0,
      },
    },
    load: ([run = [0, 0]]) =>
      Promise.resolve(() => ({
        ...{ kind: job.kind, method: method.id },
        ...{ options, model, image, start, run },
      })),
  };
}

async function readFirstImage(input: VectorInput, frame: Frame, signal?: AbortSignal) {
  const { shape } = frame;
  const length = shape.reduce((product, size) => product * size, 1);
  const values = await readFinite('start', input, length, { signal, shapes: [shape] });
  return toLines(frame, { shape, strides: stridesOf(shape, 'row-major'), values });
}
