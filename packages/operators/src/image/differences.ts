import { bandOf, transposed } from './band.js';
import { Stencil } from './stencil.js';
import type { Strips } from './strips.js';

/**
 * With D₁ and D₂ the forward differences down and across, zero at the last index: the planes
 * (D₁, D₂), whose squared norm is below 8, or (D₁ᵀD₁, D₂ᵀD₂, D₂ᵀD₁, D₁ᵀD₂), below 64.
 */
export function differenceStencil(strips: Strips, order: 1 | 2): Stencil {
  const [down, across] = [strips.shape.height, strips.shape.width].map((size) => ({
    none: bandOf(size, [1], 'reflect'),
    first: bandOf(size, [0, -1, 1], 'reflect'),
    second: bandOf(size, [-1, 2, -1], 'reflect'),
  }));
  const planes =
    order === 1
      ? [
          { down: down.first, across: across.none },
          { down: down.none, across: across.first },
        ]
      : [
          { down: down.second, across: across.none },
          { down: down.none, across: across.second },
          { down: down.first, across: transposed(across.first) },
          { down: transposed(down.first), across: across.first },
        ];
  return new Stencil(
    strips,
    planes.map((term) => [term]),
  );
}
