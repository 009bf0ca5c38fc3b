import { kernels } from '@proxfleet/kernels/internal';
import {
  differenceStencil,
  gaussianKernel,
  type BlurKernel,
  type ImageBoundary,
  type Stencil,
  type Strips,
} from '@proxfleet/operators/internal';

export const IMAGE_LOSSES = ['squared-l2', 'l1', 'huber'] as const;
export const IMAGE_PENALTIES = ['tv', 'anisotropic-tv', 'second-order'] as const;

export type ImageLoss = (typeof IMAGE_LOSSES)[number];
export type ImagePenalty = (typeof IMAGE_PENALTIES)[number];

/** Minimise loss(blur·x − image) + lambda·penalty(x), as plain data. */
export interface RestorationModel {
  /** Absent for denoising. */
  kernel?: BlurKernel;
  boundary: ImageBoundary;
  loss: ImageLoss;
  /** Huber's loss is r²/(2·knee) up to |r| = knee, and |r| − knee/2 from there. */
  knee?: number;
  penalty: ImagePenalty;
  lambda: number;
  positive: boolean;
}

/** An exact fit allows no relative error. A misfit below this share of the contrast counts as one. */
const EXACT_FIT = 1e-4;
/** A misfit below this share of the values themselves is rounding. */
const ROUNDING = 1e-14;

/** A model with one rank's strip of the damaged image. */
export class RestorationProblem {
  /** R. */
  readonly differences: Stencil;
  /** The image's mean, and its root mean square distance from that. */
  readonly mean: number;
  readonly contrast: number;
  /** The least objective against which an error is measured, and an error that is only rounding. */
  readonly floor: number;
  readonly rounding: number;

  /** Collective. */
  constructor(
    readonly model: RestorationModel,
    readonly strips: Strips,
    readonly image: Float64Array,
  ) {
    const { space } = strips;
    this.differences = differenceStencil(strips, model.penalty === 'second-order' ? 2 : 1);
    this.mean = space.total(kernels.sum(image)) / space.dimension;
    const centred = image.slice();
    kernels.addConstant(-this.mean, centred);
    this.contrast = space.norm(centred) / Math.sqrt(space.dimension);
    const lossAt = (misfit: number) =>
      space.dimension * (model.loss === 'squared-l2' ? 0.5 * misfit ** 2 : misfit);
    this.floor = lossAt(EXACT_FIT * this.contrast);
    this.rounding = lossAt(ROUNDING * Math.abs(this.mean));
  }

  get kernel(): BlurKernel {
    return this.model.kernel ?? gaussianKernel(0);
  }

  /** This rank's part of the penalty, given Rx. */
  roughness(field: Float64Array): number {
    return this.model.penalty === 'anisotropic-tv'
      ? kernels.weightedAbsolute(field)
      : kernels.pixelLengths(this.layout, field);
  }

  /** Projects multipliers of Rx, in place, onto the set where the conjugate of λ·penalty is zero. */
  limit(field: Float64Array): void {
    const { penalty, lambda } = this.model;
    if (penalty === 'anisotropic-tv') clamp(field, -lambda, lambda);
    else kernels.limitPixels(this.layout, field, lambda);
  }

  private get layout() {
    return { ...this.strips.shape, planes: this.differences.planes };
  }
}

export function clamp(x: Float64Array, lower: number, upper: number, out = x): void {
  kernels.clip(Float64Array.of(lower), Float64Array.of(upper), x, out);
}
