import type * as z from 'zod';
import type { MethodListing } from '../method.js';
import type { MriData } from './data.js';
import type { Volume } from './volume.js';

/**
 * How good a slice is, in figures that add up over the slices. The certificate is the greater of
 * √(residual/scale) and gap/objective.
 */
export interface Figures {
  /** Squared norms: of what must vanish, and of what it is measured against. */
  residual: number;
  scale: number;
  objective?: number;
  /** How far the penalty exceeds what its dual variables account for. */
  gap?: number;
  /** 1 until the slice's schedule has ended. */
  unfinished?: number;
}

/** A method at work on one slice. Any call may be collective among the ranks that share it. */
export interface SliceRun {
  /** All that a checkpoint needs: what those ranks have in common, and what they hold by coils. */
  state: Float64Array[];
  coilState?: Float64Array[];
  /** `steps` is the number taken so far. */
  step(steps: number): void;
  figures(steps: number): Figures;
  image(): Float64Array;
  report?(image: Float64Array): { squaredMisfit?: number; innerSteps?: number };
}

export interface Reconstruction {
  /** One for each of the rank's slices. */
  runs: SliceRun[];
  /** What defines the answer. */
  goal: 'minimum' | 'fixed-point' | 'schedule';
  /** Steps between assessments. Default: 1. */
  interval?: number;
  /** The residual of a fixed point never rises. */
  monotone?: boolean;
  /** The weight in use, and the noise level that chose it. */
  details: { lambda?: number; noise?: number };
}

export interface MriMethod<Schema extends z.ZodObject = z.ZodObject> extends MethodListing {
  options: Schema;
  /** The unknown: one complex image, or one for each coil, whose root sum of squares is shown. */
  unknown: 'image' | 'coil images';
  /** Why it cannot take the scan, as the rest of a sentence that starts with its id. */
  refuses(data: MriData, options: z.output<Schema>): string | undefined;
  /** Collective. */
  begin(volume: Volume, options: z.output<Schema>): Reconstruction;
}

export const BY_SLICES = 'nothing but the sums that judge the point';

export function cartesianOnly({ pattern }: MriData): string | undefined {
  return 'places' in pattern ? undefined : 'needs Cartesian k-space';
}
