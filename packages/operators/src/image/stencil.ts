import type { Space } from '@proxfleet/collectives/internal';
import { kernels, type Band, type HaloedStrip } from '@proxfleet/kernels/internal';
import { overlap, rowsOf, transposed } from './band.js';
import type { Strips } from './strips.js';

/** A linear map on strips, whose products are collective. `base` may be `out`. */
export interface StripMap {
  /** out = base + scale·Kx. */
  apply(x: Float64Array, out: Float64Array, scale?: number, base?: Float64Array): void;
  /** out = base + scale·Kᵀy. */
  applyAdjoint(y: Float64Array, out: Float64Array, scale?: number, base?: Float64Array): void;
}

/** A filter down the columns and then across the lines. */
export interface Separable {
  down: Band;
  across: Band;
}

/**
 * A map from an image in strips to planes of the same shape, each a sum of separable filters. A
 * product takes one exchange of halos, or more if strips are thinner than the filters reach.
 */
export class Stencil implements StripMap {
  readonly range: Space;
  readonly planes: number;
  private readonly reach: number;
  private readonly transposes: Separable[][];
  /** With just this rank's rows of each `down`. */
  private readonly forward: Separable[][];
  private readonly backward: Separable[][];

  constructor(
    readonly strips: Strips,
    planes: readonly Separable[][],
  ) {
    const own = (terms: Separable[]) => terms.map((term) => this.ownRows(term));
    this.planes = planes.length;
    this.range = strips.fields(planes.length);
    this.reach = Math.max(...planes.flat().map(({ down }) => down.reach));
    this.transposes = planes.map((terms) =>
      terms.map(({ down, across }) => ({ down: transposed(down), across: transposed(across) })),
    );
    this.forward = planes.map(own);
    this.backward = this.transposes.map(own);
  }

  apply(x: Float64Array, out: Float64Array, scale = 1, base?: Float64Array): void {
    const [strip] = this.strips.withHalos([x], this.reach);
    const [outs, bases] = [this.split(out), base && this.split(base)];
    this.forward.forEach((terms, k) => this.add(terms, strip, scale, bases?.[k], outs[k]));
  }

  applyAdjoint(y: Float64Array, out: Float64Array, scale = 1, base?: Float64Array): void {
    const strips = this.strips.withHalos(this.split(y), this.reach);
    this.backward.forEach((terms, k) => this.add(terms, strips[k], scale, k ? out : base, out));
  }

  /**
   * Collective. Gives a function that adds to `out` the entry of scale·Kᵀ·diag(weights)·K between
   * each pixel and the one at an offset from it. That function is not collective.
   */
  gram(weights: Float64Array, scale: number) {
    const strips = this.strips
      .withHalos(this.split(weights), this.reach)
      .map(({ above, own, below }) => ({ above: above.slice(), own, below: below.slice() }));
    const downs = new Map<number, { plane: number; down: Band; pair: Separable[] }[]>();
    return (rows: number, columns: number, out: Float64Array): void => {
      const pairs = downs.get(rows) ?? this.overlappingPairs(rows);
      downs.set(rows, pairs);
      for (const { plane, down, pair } of pairs) {
        if (Math.abs(columns) > pair[0].across.reach + pair[1].across.reach) continue;
        const across = overlap(pair[0].across, pair[1].across, columns);
        this.add([{ down, across }], strips[plane], scale, out, out);
      }
    };
  }

  /** The pairs of terms that meet in this strip, when one is shifted by so many rows. */
  private overlappingPairs(rows: number) {
    const { from, to } = this.strips;
    return this.transposes
      .flatMap((terms, plane) =>
        terms.flatMap((first) =>
          terms.map((second) => {
            const down = rowsOf(overlap(first.down, second.down, rows), from, to);
            return { plane, down, pair: [first, second] };
          }),
        ),
      )
      .filter(({ down }) => down.weights.some((weight) => weight !== 0));
  }

  private add(
    terms: readonly Separable[],
    strip: HaloedStrip,
    scale: number,
    base: Float64Array | undefined,
    out: Float64Array,
  ): void {
    const { channels } = this.strips.shape;
    terms.forEach(({ down, across }, k) =>
      kernels.addSeparable(down, across, channels, strip, scale, k ? out : base, out),
    );
  }

  private ownRows({ down, across }: Separable): Separable {
    return { down: rowsOf(down, this.strips.from, this.strips.to), across };
  }

  private split(field: Float64Array): Float64Array[] {
    const { length } = this.strips.space;
    return this.forward.map((_, k) => field.subarray(k * length, (k + 1) * length));
  }
}
