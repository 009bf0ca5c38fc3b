// The plain DFT of one line, on which the TypeScript twins of the transforms are built.

/** Transforms `line`, of interleaved complex entries, in place and without scaling. */
export interface LineTransform {
  line: Float64Array;
  run(): void;
}

/** A pass costs its radix in products for each entry; past this a convolution is cheaper. */
const LARGEST_RADIX = 31;
const KEPT_PLANS = 16;
const plans = new Map<number, LineTransform>();

export function lineTransform(size: number): LineTransform {
  const known = plans.get(size);
  if (known) return known;
  const radices = primeFactors(size);
  const plan = Math.max(...radices) > LARGEST_RADIX ? bluestein(size) : stockham(size, radices);
  if (plans.size === KEPT_PLANS) plans.clear();
  plans.set(size, plan);
  return plan;
}

function primeFactors(size: number): number[] {
  const factors: number[] = [];
  for (let prime = 2; prime * prime <= size; prime++)
    for (; size % prime === 0; size /= prime) factors.push(prime);
  return size > 1 ? [...factors, size] : factors;
}

/** exp(−2πi·turns(k)) for k below `count`. */
export function phases(count: number, turns: (k: number) => number): Float64Array {
  const values = new Float64Array(2 * count);
  for (let k = 0; k < count; k++) {
    values[2 * k] = Math.cos(2 * Math.PI * turns(k));
    values[2 * k + 1] = -Math.sin(2 * Math.PI * turns(k));
  }
  return values;
}

function stockham(size: number, radices: number[]): LineTransform {
  const roots = phases(size, (k) => k / size);
  const [line, spare] = [new Float64Array(2 * size), new Float64Array(2 * size)];
  return {
    line,
    run() {
      let [from, to, done] = [line, spare, 1];
      for (const radix of radices) {
        merge(roots, radix, done, from, to);
        [from, to, done] = [to, from, done * radix];
      }
      if (from !== line) line.set(from);
    },
  };
}

/** Joins interleaved transforms of length `done`, `radix` at a time. */
function merge(
  roots: Float64Array,
  radix: number,
  done: number,
  from: Float64Array,
  to: Float64Array,
): void {
  const span = from.length / (done * radix);
  for (let k = 0; k < done * radix; k++) {
    const [source, target] = [(k % done) * radix * span, k * span];
    for (let i = 0; i < span; i++) to[target + i] = from[source + i];
    for (let r = 1; r < radix; r++) {
      const root = (r * k * span) % roots.length;
      const [re, im, part] = [roots[root], roots[root + 1], source + r * span];
      for (let i = 0; i < span; i += 2) {
        to[target + i] += re * from[part + i] - im * from[part + i + 1];
        to[target + i + 1] += re * from[part + i + 1] + im * from[part + i];
      }
    }
  }
}

/** out = factors·x, with x conjugated if `sign` is −1. */
export function multiply(
  factors: Float64Array,
  x: Float64Array,
  out: Float64Array,
  sign = 1,
): void {
  for (let i = 0; i < factors.length; i += 2) {
    const re = x[i];
    const im = sign * x[i + 1];
    out[i] = factors[i] * re - factors[i + 1] * im;
    out[i + 1] = factors[i] * im + factors[i + 1] * re;
  }
}

/** Since 2jk = j² + k² − (k − j)², a DFT is a convolution with a chirp, which may be padded. */
function bluestein(size: number): LineTransform {
  const length = 2 ** Math.ceil(Math.log2(2 * size - 1));
  const padded = stockham(length, primeFactors(length));
  const chirp = phases(size, (k) => Number(BigInt(k) ** 2n % BigInt(2 * size)) / (2 * size));
  for (let k = 1 - size; k < size; k++) {
    const [from, to] = [2 * Math.abs(k), 2 * ((k + length) % length)];
    padded.line[to] = chirp[from] / length;
    padded.line[to + 1] = -chirp[from + 1] / length;
  }
  padded.run();
  const conjugateGains = padded.line.map((value, i) => (i % 2 ? -value : value));
  const line = new Float64Array(2 * size);
  return {
    line,
    run() {
      multiply(chirp, line, padded.line.fill(0));
      padded.run();
      // The inverse transform is the forward one between two conjugations.
      multiply(conjugateGains, padded.line, padded.line, -1);
      padded.run();
      multiply(chirp, padded.line, line, -1);
    },
  };
}
