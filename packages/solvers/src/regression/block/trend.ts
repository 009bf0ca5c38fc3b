import type { Block, Roster } from './roster.js';

/** A path is straight between its turns, so its last two points foretell the next. */
export class Trend {
  /** By place on the roster. */
  private last?: { lambda: number; x: Float64Array };
  private next?: Float64Array;

  constructor(private readonly roster: Roster) {}

  /** The roster holds the solution for `from`, and λ is about to be `to`. */
  leave(from: number, to: number): void {
    const { last } = this;
    const x = this.roster.x.slice(0, this.roster.size);
    const reach = last ? (to - from) / (from - last.lambda) : NaN;
    this.last = { lambda: from, x };
    this.next = undefined;
    if (!last || !(reach > 0 && reach < 2)) return;
    this.next = x.map((value, place) => {
      const ahead = value + reach * (value - (last.x[place] ?? 0));
      return ahead * value > 0 ? ahead : 0;
    });
  }

  /** A guess at the block's coefficients, which only the first step at a λ gets. */
  take(block: Block): Float64Array | undefined {
    const { next } = this;
    this.next = undefined;
    return next && new Float64Array(block.length).map((_, k) => next[block[k]] ?? 0);
  }
}
