import type { RankTime, Sample } from './history.js';

const [BUSIEST_RANKS, IDLEST_RANKS] = [48, 16];

/**
 * Keeps the ends, and at most `most` points in all, at equal distances along the curve as it is
 * drawn. So a steep fall keeps its shape, however few iterations it took.
 */
export function thinSamples(samples: readonly Sample[], most: number): Sample[] {
  const axes = [
    samples.map(({ iterations }) => iterations),
    samples.map(({ seconds }) => seconds),
    samples.map(({ certificate }) => (certificate ? Math.log(Math.abs(certificate)) : 0)),
  ].map(sharesOfTravel);
  const spacing = axes.length / (most - 2);
  let travelled = 0;
  return samples.filter((_, k) => {
    for (const shares of axes) travelled += shares[k];
    if (k > 0 && k < samples.length - 1 && travelled < spacing) return false;
    travelled = 0;
    return true;
  });
}

/** The size of each step, as a share of them all. */
function sharesOfTravel(values: number[]): number[] {
  const steps = values.map((value, k) => (k === 0 ? 0 : Math.abs(value - values[k - 1])));
  const total = steps.reduce((sum, step) => sum + step, 0);
  return total > 0 ? steps.map((step) => step / total) : steps;
}

/** The ranks that say most about balance, in order. */
export function thinRanks(ranks: RankTime[]): RankTime[] {
  if (ranks.length <= BUSIEST_RANKS + IDLEST_RANKS) return ranks;
  const byLoad = ranks.toSorted((a, b) => b.computing - a.computing);
  const kept = [...byLoad.slice(0, BUSIEST_RANKS), ...byLoad.slice(-IDLEST_RANKS)];
  return kept.sort((a, b) => a.rank - b.rank);
}
