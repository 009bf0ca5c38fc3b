/** Fully sampled k-space round the centre, row-major with the coils as a last axis. */
export interface Calibration {
  /** Without the coils. In a volume the first axis is the readout. */
  shape: number[];
  values: Float64Array;
}

/**
 * A scan, as plain data with interleaved complex entries. A volume whose readout is fully sampled
 * falls into independent slices; any other image, even of three axes, is one slice.
 */
export interface MriData {
  /** That of one slice. */
  shape: number[];
  slices: number;
  coils: number;
  /** Each sample's place in a slice's centred k-space, or its coordinates in cycles per image. */
  pattern: { places: Int32Array } | { trajectory: Float64Array };
  /** By coil, sample and frequency along the readout. */
  samples: Float64Array;
  calibration?: Calibration;
  /** By slice, coil and pixel. Their root sum of squares is at most 1. */
  maps?: Float64Array;
  /** The first image, by slice and pixel. */
  start?: Float64Array;
  /** The weight of the penalty, as a share of the zero-filled image's peak. */
  lambda?: number;
  /** The standard deviation of one complex sample. */
  noise?: number;
}
