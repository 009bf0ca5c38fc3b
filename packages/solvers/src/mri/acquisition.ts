import { Space } from '@proxfleet/collectives/internal';
import { kernels } from '@proxfleet/kernels/internal';
import {
  circulant,
  entriesIn,
  estimateSquaredNorm,
  fourier,
  nufft,
  placePairs,
  stridesOf,
  toeplitz,
  type Sampling,
} from '@proxfleet/operators/internal';
import type { MriData } from './data.js';

/** How one coil's samples y come from its image through A, and are weighted by W in a fit. */
export interface Acquisition {
  /** image = AᴴWy. */
  backProject(samples: Float64Array, image: Float64Array): void;
  sampling(): Sampling;
  /** At least ‖AᴴWA‖. */
  bound(): number;
}

/** With W = I, and with W evening out the samples' density. On a Cartesian grid they are one. */
export interface Acquisitions {
  plain: Acquisition;
  compensated: Acquisition;
}

/** Power iteration approaches the norm from below. */
const NORM_MARGIN = 1.1;

function once<T>(make: () => T): () => T {
  let made: T | undefined;
  return () => (made ??= make());
}

function cartesian(shape: number[], places: Int32Array): Acquisitions {
  const transform = fourier(shape, { centered: true });
  const strides = stridesOf(shape);
  const spectrum = new Float64Array(entriesIn(shape));
  for (const place of places) {
    const uncentred = shape.reduce((sum, size, axis) => {
      const index = Math.floor(place / strides[axis]) + Math.ceil(size / 2);
      return sum + (index % size) * strides[axis];
    }, 0);
    spectrum[uncentred] = 1;
  }
  const plain: Acquisition = {
    backProject(samples, image) {
      placePairs(places, samples, image.fill(0));
      transform.applyAdjoint(image, image);
    },
    sampling: once(() => ({ spectrum, normal: circulant(shape, spectrum) })),
    bound: () => 1,
  };
  return { plain, compensated: plain };
}

function scattered(shape: number[], trajectory: Float64Array): Acquisitions {
  const transform = nufft(shape, trajectory);
  const space = new Space(transform.columns, { complex: true });
  const weighted = (weights: Float64Array): Acquisition => {
    const sampling = once(() => toeplitz(shape, trajectory, transform, weights));
    return {
      backProject(samples, image) {
        const copy = samples.slice();
        kernels.weighImages(weights, copy);
        transform.applyAdjoint(copy, image);
      },
      sampling,
      bound() {
        const { normal } = sampling();
        const operator = { domain: space, range: space, apply: normal, applyAdjoint: normal };
        return NORM_MARGIN * Math.sqrt(estimateSquaredNorm(operator));
      },
    };
  };
  return {
    plain: weighted(new Float64Array(transform.rows).fill(1)),
    compensated: weighted(transform.densityWeights()),
  };
}

export function acquisitionsOf({ shape, pattern }: MriData): Acquisitions {
  return 'places' in pattern
    ? cartesian(shape, pattern.places)
    : scattered(shape, pattern.trajectory);
}
