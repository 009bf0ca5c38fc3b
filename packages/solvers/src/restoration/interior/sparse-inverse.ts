import { kernels } from '@proxfleet/kernels/internal';
import { StripWindow, type Strips } from '@proxfleet/operators/internal';

/** Adds to `out` a matrix's entry between each of the strip's pixels and the one at this offset. */
export type BandOfMatrix = (rows: number, columns: number, out: Float64Array) => void;

/**
 * The factorised sparse inverse preconditioner LᵀL of a matrix on an image's pixels. A rank also
 * works out the rows of L for `order` rows of pixels below its strip, so that applying it takes one
 * exchange and no rank count changes L. Order 0 is Jacobi's preconditioner.
 */
export class SparseInverse {
  private readonly factor: Float64Array;
  private readonly pattern: { order: number; channels: number; width: number };
  private readonly window: StripWindow;
  private readonly entries: Float64Array;

  constructor(
    strips: Strips,
    readonly order: number,
  ) {
    this.pattern = { ...strips.shape, order };
    this.window = new StripWindow(strips, order, false);
    const { length } = this.window.input;
    this.entries = new Float64Array(length * (order + 1) * (4 * order + 1));
    this.factor = new Float64Array(length * (2 * order * (order + 1) + 1));
  }

  /** Collective. Fits L to the sum of these matrices. */
  update(parts: readonly BandOfMatrix[]): void {
    const { order, window, entries } = this;
    const { width } = this.pattern;
    const [across, own] = [4 * order + 1, window.ownOutput];
    const bands = (order + 1) * across;
    for (let band = 0; band < bands; band++) {
      const [up, right] = [Math.floor(band / across), (band % across) - 2 * order];
      if (up === 0 && right > 0) continue;
      own.fill(0);
      for (const add of parts) add(-up, right, own);
      window.fill(own);
      for (let at = 0; at < window.input.length; at += width)
        entries.set(window.input.subarray(at, at + width), at * bands + band * width);
    }
    kernels.inverseFactor(this.pattern, entries, this.factor);
  }

  /** Collective. out = LᵀL·x. */
  apply(x: Float64Array, out: Float64Array): void {
    const { window } = this;
    window.fill(x);
    kernels.applyInverseFactor(this.pattern, window.input, this.factor, window.output);
    out.set(window.ownOutput);
  }
}
