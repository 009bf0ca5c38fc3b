import { Random } from '@proxfleet/core/internal';
import { convolution } from '@proxfleet/operators';

/**
 * Blurs a grey image with a reflecting boundary, adds Gaussian noise to a share of the pixels, and
 * sets a share of them to 0 or `white`.
 */
export function damage(clean, shape, { kernel, noise = 0, noisy = 1, impulses = 0, white, seed }) {
  const [blurred, random] = [clean.slice(), new Random(seed)];
  if (kernel) {
    const { height, width, values } = kernel;
    convolution(shape, { shape: [height, width], values }, 'reflect').apply(clean, blurred);
  }
  return blurred.map((value) => {
    if (random.uniform() < impulses) return random.uniform() < 0.5 ? 0 : white;
    return random.uniform() < noisy ? value + noise * random.normal() : value;
  });
}

export function psnr(image, clean, white) {
  const squares = clean.reduce((sum, value, k) => sum + (value - image[k]) ** 2, 0);
  return 10 * Math.log10((white ** 2 * clean.length) / squares);
}

/** The means of the blocks of a square image that leave `side` pixels a side. */
export function averaged(image, side) {
  const whole = Math.sqrt(image.length);
  const [means, factor] = [new Float64Array(side * side), whole / side];
  image.forEach((value, k) => {
    const [row, column] = [Math.floor(k / whole / factor), Math.floor((k % whole) / factor)];
    means[row * side + column] += value / factor ** 2;
  });
  return means;
}

const bell = (k) => Math.exp((-2 * ((Math.floor(k / 7) - 3) ** 2 + ((k % 7) - 3) ** 2)) / 9);
const weights = Float64Array.from({ length: 49 }, (_, k) => bell(k));
const total = weights.reduce((sum, weight) => sum + weight);

/** The blur of Fu, Ng, Nikolova and Barlow (2006), divided by its sum. */
export const paperBlur = { height: 7, width: 7, values: weights.map((weight) => weight / total) };
