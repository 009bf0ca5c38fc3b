import { kernels, type Adjustment } from '@proxfleet/kernels/internal';

/** Some columns, as their places on the roster. */
export type Block = Int32Array;

const FIELDS = ['id', 'square', 'weight', 'mean', 'scale', 'entries', 'x', 'g'] as const;
export type Field = (typeof FIELDS)[number];

/** Every column that has been in play, at the same place on every rank. */
export class Roster {
  size = 0;
  /** Its index in the whole matrix. */
  id = new Float64Array(0);
  /** Its squared norm, once adjusted by `mean` and `scale`, and the survey's weight for it. */
  square = this.id;
  weight = this.id;
  mean = this.id;
  scale = this.id;
  /** Stored entries. */
  entries = this.id;
  /** Its coefficient, and the data term's gradient there. */
  x = this.id;
  g = this.id;
  private marks = new Uint8Array(0);

  reserve(more: number): void {
    if (this.size + more <= this.id.length) return;
    const capacity = Math.max(1024, 2 * (this.size + more));
    for (const field of FIELDS) {
      const longer = new Float64Array(capacity);
      longer.set(this[field]);
      this[field] = longer;
    }
    this.marks = new Uint8Array(capacity);
  }

  pluck(block: Block, field: Field): Float64Array {
    const values = new Float64Array(block.length);
    kernels.gather(block, this[field], values);
    return values;
  }

  /** The columns of `block` whose coefficient is not zero. */
  nonzeros(block: Block): Block {
    const found = new Int32Array(block.length);
    return picked(block, found.subarray(0, kernels.findNonzeros(this.pluck(block, 'x'), found)));
  }

  /** The positions in `block` of the columns that `others` has, or that it lacks. */
  positions(block: Block, others: Block, shared: boolean): Int32Array {
    const { marks } = this;
    const found = new Int32Array(block.length);
    let count = 0;
    mark(marks, others, 1);
    for (let k = 0; k < block.length; k++) if (marks[block[k]] === +shared) found[count++] = k;
    mark(marks, others, 0);
    return found.subarray(0, count);
  }

  without(block: Block, others: Block): Block {
    return picked(block, this.positions(block, others, false));
  }

  /** The part of `whole` that concerns these columns, with the mask for the rows at hand. */
  adjustment(block: Block, whole: Adjustment, mask?: Float64Array): Adjustment {
    return {
      means: whole.means && this.pluck(block, 'mean'),
      scales: whole.scales && this.pluck(block, 'scale'),
      mask,
    };
  }

  /** An adjustment that also brings the columns to unit norm, and the norms that undo that. */
  normalised(block: Block, given: Adjustment): { adjustment: Adjustment; norms: Float64Array } {
    const norms = this.pluck(block, 'square');
    const scales = new Float64Array(block.length);
    kernels.inverseRoots(norms, scales);
    kernels.multiply(scales, norms, norms);
    if (given.scales) kernels.multiply(given.scales, scales, scales);
    return { adjustment: { ...given, scales }, norms };
  }
}

export function joined(first: Block, second: Block): Block {
  const both = new Int32Array(first.length + second.length);
  both.set(first);
  both.set(second, first.length);
  return both;
}

export function picked(values: ArrayLike<number>, positions: Int32Array): Int32Array {
  const chosen = new Int32Array(positions.length);
  for (let k = 0; k < chosen.length; k++) chosen[k] = values[positions[k]];
  return chosen;
}

/** The reverse of a gather. A negative place is passed over. */
export function put(values: Float64Array, places: Int32Array, whole: Float64Array): void {
  for (let k = 0; k < places.length; k++) if (places[k] >= 0) whole[places[k]] = values[k];
}

function mark(marks: Uint8Array, block: Block, value: number): void {
  for (let k = 0; k < block.length; k++) marks[block[k]] = value;
}
