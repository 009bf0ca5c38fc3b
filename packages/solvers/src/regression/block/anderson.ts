import { kernels } from '@proxfleet/kernels';

const MEMORY = 5;
const ALL = Int32Array.from({ length: MEMORY }, (_, k) => k);

/** Guesses a sequence's limit: the affine mix of its last terms whose mixed step is shortest. */
export class Anderson {
  private readonly points: Float64Array[];
  private readonly steps: Float64Array[];
  private count = 0;

  constructor(length: number) {
    this.points = Array.from({ length: MEMORY + 1 }, () => new Float64Array(length));
    this.steps = Array.from(ALL, () => new Float64Array(length));
  }

  restart(x: Float64Array): void {
    this.count = 0;
    this.points[0].set(x);
  }

  /** Returns whether it now has enough terms. */
  record(x: Float64Array): boolean {
    kernels.combine(1, x, -1, this.points[this.count], this.steps[this.count]);
    this.points[++this.count].set(x);
    return this.count === MEMORY;
  }

  /** Returns false, leaving `guess` alone, if it has too few terms or they do not determine a mix. */
  extrapolate(guess: Float64Array): boolean {
    if (this.count < MEMORY) return false;
    const square = () => ({ values: new Float64Array(MEMORY ** 2), stride: MEMORY, size: MEMORY });
    const [products, factor] = [square(), square()];
    for (let i = 0; i < MEMORY; i++) {
      for (let j = 0; j <= i; j++)
        products.values[i * MEMORY + j] = kernels.dot(this.steps[i], this.steps[j]);
    }
    const shifts = Float64Array.from(ALL, (i) => 1e-14 * products.values[i * MEMORY + i]);
    const mix = new Float64Array(MEMORY).fill(1);
    kernels.choleskyExtend(factor, 0, products, shifts, ALL);
    kernels.choleskySolve(factor, mix);
    const total = kernels.sum(mix);
    if (!(total > 0 && total < Infinity)) return false;
    // Mixing differences from the last term keeps large weights from amplifying the terms' rounding.
    guess.set(this.points[MEMORY]);
    for (let k = 1, before = 0; k < MEMORY; k++) {
      before += mix[k - 1] / total;
      kernels.axpy(-before, this.steps[k], guess);
    }
    return true;
  }
}
