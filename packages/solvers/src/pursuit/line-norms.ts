// The sizes of an operator's rows and columns, from its products with random vectors. They are right
// to a factor of about two, which is all that balancing needs, and any operator can give them.
import type { Space } from '@proxfleet/collectives/internal';
import { Random } from '@proxfleet/core/internal';

const PROBES = 8;
/** Chance alone takes an estimated square below this share of the mean once in 1e10. */
const UNEVEN = 1e-3;

export interface LineNorms {
  meanSquare: number;
  /** 1/norm for each number of this rank's lines, if the norms differ widely. */
  inverses?: Float64Array;
}

/** Those of the rows of `product`, which maps `from` to `to`. Collective. */
export function estimateLineNorms(
  product: (x: Float64Array, out: Float64Array) => void,
  from: Space,
  to: Space,
): LineNorms {
  const width = from.complex ? 2 : 1;
  const random = new Random(7919);
  const [probe, image] = [new Float64Array(width * from.dimension), to.zeros()];
  const squares = new Float64Array(to.map.size);
  for (let round = 0; round < PROBES; round++) {
    for (let i = 0; i < probe.length; i++) probe[i] = Math.sqrt(12) * (random.uniform() - 0.5);
    product(from.part(probe), image);
    for (let i = 0; i < image.length; i++)
      squares[Math.floor(i / width)] += image[i] ** 2 / (width * PROBES);
  }
  const meanSquare = to.total(squares.reduce((sum, square) => sum + square, 0)) / to.dimension;
  const small = squares.some((square) => square > 0 && square < UNEVEN * meanSquare);
  if (to.total(Number(small)) === 0) return { meanSquare };
  const inverses = image.map((_, i) => (squares[Math.floor(i / width)] || meanSquare) ** -0.5);
  return { meanSquare, inverses };
}
