import { isDirect } from '../../routines/direct.js';
import { ImageStack } from '../layout/image-stack.js';
import type { Piece } from '../layout/piece.js';
import type { Setting } from '../method.js';

/**
 * Any problem as x in C with Ax in Q. C is the first set on x itself, a nonconvex one before others,
 * or else the whole space. A stacks the other operators, and Q is the product of their sets.
 */
export function twoSets({ problem, stack }: Setting): {
  C: Pick<Piece, 'set' | 'space'>;
  A: ImageStack;
  others: number[];
} {
  const { constraints } = problem;
  const nonconvex = constraints.findIndex((it) => isDirect(it) && it.set.nonconvex);
  const chosen = nonconvex >= 0 ? nonconvex : constraints.findIndex(isDirect);
  const everything = { project: (x: Float64Array, out: Float64Array) => out.set(x) };
  return {
    C: stack.pieces.find(({ index }) => index === chosen) ?? {
      set: everything,
      space: stack.domain,
    },
    A: new ImageStack(
      stack.domain,
      stack.pieces.filter(({ index }) => index !== chosen),
    ),
    others: [...constraints.keys()].filter((index) => index !== chosen),
  };
}
