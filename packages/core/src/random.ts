const MODULUS = 2147483647;

/**
 * The Lehmer generator s ← 48271·s mod (2³¹ − 1), known as MINSTD. It is exact in float64, so
 * every rank, and any other language, draws the same stream from one seed.
 */
export class Random {
  private state: number;

  constructor(seed = 1) {
    this.state = Math.abs(Math.trunc(seed)) % MODULUS || MODULUS - 1;
  }

  /** Uniform on the open interval (0, 1). */
  uniform(): number {
    this.state = (48271 * this.state) % MODULUS;
    return this.state / MODULUS;
  }

  /** Uniform on 0 … bound − 1. */
  integer(bound: number): number {
    return Math.floor(this.uniform() * bound);
  }

  /** Standard normal, by Box and Muller's transform. */
  normal(): number {
    return Math.sqrt(-2 * Math.log(this.uniform())) * Math.cos(2 * Math.PI * this.uniform());
  }

  shuffle(items: { length: number; [index: number]: number }): void {
    for (let i = items.length - 1; i > 0; i--) {
      const j = this.integer(i + 1);
      const moved = items[i];
      items[i] = items[j];
      items[j] = moved;
    }
  }
}
