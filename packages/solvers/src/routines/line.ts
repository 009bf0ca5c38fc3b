// Problems made of unlike parts are laid along one line, of which each rank gets a run.
import type { Run } from '@proxfleet/core/internal';

/** The length of the line. Equal runs take about equal work. */
export const EXTENT = 1 << 16;

/** Sending a number costs about as much as this many multiplications. */
export const WORD_COST = 10;

/** For parts that are dealt out whole, given their work: the place of each one's middle. */
export function placesOf(works: readonly number[]): number[] {
  const total = works.reduce((sum, work) => sum + work, 0) || 1;
  let before = 0;
  return works.map((work) => Math.floor((EXTENT * ((before += work) - work / 2)) / total));
}

/** For a part that every rank has some of: the indices, out of `count`, that a run stands for. */
export function cut(count: number, [from, to]: Run): Run {
  return [Math.round((count * from) / EXTENT), Math.round((count * to) / EXTENT)];
}
