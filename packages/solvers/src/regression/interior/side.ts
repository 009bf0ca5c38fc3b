/** The share of the way to the boundary that a step may go. */
const γ = 0.999;

/**
 * One of the nonnegative vectors that make up x, with its multiplier s: x itself under `positive`,
 * and otherwise x⁺ or x⁻. Its gradient is sign·g + λ, for the data term's gradient g.
 */
export class Side {
  /** The Newton step in x. */
  readonly Δ: Float64Array;

  constructor(
    readonly sign: 1 | -1,
    readonly x: Float64Array,
    readonly s: Float64Array,
  ) {
    this.Δ = new Float64Array(x.length);
  }

  θ(j: number): number {
    return this.s[j] / this.x[j];
  }

  /** The right side of entry j's Newton equation, which aims at x·s = `centre`. */
  pull(j: number, g: Float64Array, λ: number, centre: number): number {
    return centre / this.x[j] - this.sign * g[j] - λ;
  }

  /** Lowers `lengths`, for x and for s, to what keeps this rank's entries positive. */
  limit(centre: number, lengths: Float64Array): void {
    const { x, s, Δ } = this;
    for (let j = 0; j < x.length; j++) {
      const Δs = this.dualStep(j, centre);
      if (Δ[j] < 0) lengths[0] = Math.min(lengths[0], (-γ * x[j]) / Δ[j]);
      if (Δs < 0) lengths[1] = Math.min(lengths[1], (-γ * s[j]) / Δs);
    }
  }

  move(centre: number, [primal, dual]: Float64Array): void {
    const { x, s, Δ } = this;
    for (let j = 0; j < x.length; j++) {
      s[j] += dual * this.dualStep(j, centre);
      x[j] += primal * Δ[j];
    }
  }

  private dualStep(j: number, centre: number): number {
    return (centre - this.s[j] * this.Δ[j]) / this.x[j] - this.s[j];
  }
}
