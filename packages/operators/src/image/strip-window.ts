import type { Strips } from './strips.js';

/**
 * A strip with `depth` rows before and after it in one array, for code that takes a whole image.
 * Unless it `wraps`, it ends where the image does.
 */
export class StripWindow {
  readonly height: number;
  readonly input: Float64Array;
  readonly output: Float64Array;
  /** The strip's own rows of `output`. */
  readonly ownOutput: Float64Array;
  private readonly before: number;

  constructor(
    private readonly strips: Strips,
    private readonly depth: number,
    wraps: boolean,
  ) {
    const { from, to, stride, shape, space } = strips;
    const [above, below] = [from, shape.height - to].map((rows) =>
      wraps ? depth : Math.min(depth, rows),
    );
    this.height = above + to - from + below;
    this.before = above * stride;
    this.input = new Float64Array(this.height * stride);
    this.output = new Float64Array(this.height * stride);
    this.ownOutput = this.output.subarray(this.before, this.before + space.length);
  }

  /** Collective. Puts x and its halos into `input`. */
  fill(x: Float64Array): void {
    const { input, before } = this;
    const [{ above, below }] = this.strips.withHalos([x], this.depth);
    input.set(above.subarray(above.length - before));
    input.set(x, before);
    input.set(below.subarray(0, input.length - before - x.length), before + x.length);
  }
}
