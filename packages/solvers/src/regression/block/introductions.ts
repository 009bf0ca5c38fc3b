import type { IndexMap } from '@proxfleet/core/internal';
import { kernels } from '@proxfleet/kernels/internal';
import type { Columns } from '../problem.js';
import { picked, type Block, type Field, type Roster } from './roster.js';

/** A message holds each of these for all its columns in turn, and then their places, or −1. */
const FACTS = ['g', 'weight', 'id', 'square', 'mean', 'scale', 'entries', 'x'] as const;
const WIDTH = FACTS.length + 1;

/** This rank's vectors over its columns. */
interface Shares {
  roster: Roster;
  x: Float64Array;
  gradient: Float64Array;
  weights: Float64Array;
}

/** How a rank makes its columns known to the others, and all put them on their rosters alike. */
export class Introductions {
  /** For each of this rank's columns, its place plus one; and for each place, the column or −1. */
  private readonly places: Int32Array;
  private readonly own: number[] = [];

  constructor(
    private readonly shares: Shares,
    private readonly source: Columns,
    private readonly map: IndexMap,
  ) {
    this.places = new Int32Array(map.size);
  }

  /** This rank's index of each column, or −1. */
  indices(block: Block): Int32Array {
    return picked(this.own, block);
  }

  /** A message of `head` and then the facts of some of this rank's columns. */
  write(head: ArrayLike<number>, columns: Int32Array): Float64Array {
    const { x, gradient: g, weights: weight } = this.shares;
    const { squares: square, entries, adjustment } = this.source;
    const { means: mean, scales: scale } = adjustment;
    const known: Partial<Record<Field, Float64Array>> = {
      g,
      weight,
      square,
      mean,
      scale,
      entries,
      x,
    };
    const { length } = columns;
    const message = new Float64Array(head.length + WIDTH * length);
    message.set(head);
    const body = message.subarray(head.length);
    FACTS.forEach((fact, row) => {
      const whole = known[fact];
      if (whole) kernels.gather(columns, whole, rowOf(body, row));
    });
    const [ids, places] = [rowOf(body, FACTS.indexOf('id')), rowOf(body, FACTS.length)];
    for (let k = 0; k < length; k++) {
      ids[k] = this.map.toGlobal(columns[k]);
      places[k] = this.places[columns[k]] - 1;
    }
    return message;
  }

  /** Enrols the columns of all ranks' messages, or those at the positions that `choose` gives. */
  enrol(
    parts: Float64Array[],
    choose?: (gradient: Float64Array, weights: Float64Array) => Int32Array,
  ): Block {
    const { roster } = this.shares;
    const all = merged(parts);
    const chosen = choose?.(rowOf(all, 0), rowOf(all, 1)) ?? Int32Array.from(rowOf(all, 0).keys());
    const block = picked(rowOf(all, FACTS.length), chosen);
    const gradient = rowOf(all, 0);
    const fresh = new Int32Array(chosen.length);
    let count = 0;
    roster.reserve(chosen.length);
    for (let k = 0; k < block.length; k++) {
      if (block[k] >= 0) {
        roster.g[block[k]] = gradient[chosen[k]];
      } else {
        block[k] = roster.size + count;
        fresh[count++] = chosen[k];
      }
    }
    const [from, to] = [roster.size, (roster.size += count)];
    FACTS.forEach((fact, row) =>
      kernels.gather(fresh.subarray(0, count), rowOf(all, row), roster[fact].subarray(from, to)),
    );
    for (let place = from; place < to; place++) {
      const j = this.map.toLocal(roster.id[place]);
      this.own.push(j);
      if (j >= 0) this.places[j] = place + 1;
    }
    return block;
  }
}

function rowOf(body: Float64Array, row: number): Float64Array {
  const length = body.length / WIDTH;
  return body.subarray(row * length, (row + 1) * length);
}

function merged(parts: Float64Array[]): Float64Array {
  if (parts.length === 1) return parts[0];
  const all = new Float64Array(parts.reduce((sum, part) => sum + part.length, 0));
  let at = 0;
  for (let row = 0; row < WIDTH; row++) {
    for (const part of parts) {
      all.set(rowOf(part, row), at);
      at += part.length / WIDTH;
    }
  }
  return all;
}
