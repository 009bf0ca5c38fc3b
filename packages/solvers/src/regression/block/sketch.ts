import { kernels, onHugePages, type DenseLines } from '@proxfleet/kernels/internal';
import type { Columns } from '../problem.js';

/** By the stored lines, which the folds of a cross-validation share. */
const sketches = new WeakMap<DenseLines, Sketch>();

/**
 * This rank's dense columns at a byte an entry. A product with them is good to two digits and reads an
 * eighth of the memory, which is enough to follow a small change of the residual.
 */
export class Sketch {
  private readonly codes: Int8Array;
  private readonly steps: Float64Array;

  private constructor(lines: DenseLines) {
    this.codes = onHugePages(new Int8Array(lines.count * lines.length));
    this.steps = new Float64Array(lines.count);
    kernels.sketchLines(lines, this.codes, this.steps);
  }

  static known(lines: DenseLines): Sketch | undefined {
    return sketches.get(lines);
  }

  static make(lines: DenseLines): Sketch {
    const sketch = new Sketch(lines);
    sketches.set(lines, sketch);
    return sketch;
  }

  /** The adjusted columns' products with v, which is zero outside their mask, and a bound on each error. */
  products(v: Float64Array, { means, scales }: Columns['adjustment']) {
    const [products, errors] = [this.steps.slice(), this.steps.slice()];
    const perStep = kernels.dotSketch(this.steps, v, this.codes, products);
    kernels.combine(perStep, errors, 0, errors, errors);
    if (means) kernels.axpy(-kernels.sum(v), means, products);
    if (scales) for (const each of [products, errors]) kernels.multiply(scales, each, each);
    return { products, errors };
  }
}
