import type { SavedVector } from '@proxfleet/collectives/internal';

/** One λ of a path, as far as it has been worked out. */
export type PathEntry = {
  lambda: number;
  /** The fit to all rows. */
  x?: SavedVector;
  objective?: number;
  /** The mean squared error on each finished fold's held-out rows; NaN for the others. */
  errors: Float64Array;
  /** Some fit at this λ ended short of the tolerance. */
  stalled: boolean;
  /** It was added because the error was still falling at the end of the planned path. */
  extension: boolean;
};

export interface PathPoint {
  lambda: number;
  nonzeros: number;
  objective: number;
  /** The mean over the folds of the held-out mean squared error, and its standard error. */
  error: number | null;
  standardError: number | null;
  converged: boolean;
}

function scoreOf({ errors }: PathEntry, folds: number): { mean: number; standardError: number } {
  const known = errors.subarray(0, folds);
  const mean = known.reduce((sum, error) => sum + error, 0) / folds;
  const variance = known.reduce((sum, error) => sum + (error - mean) ** 2, 0) / (folds - 1);
  return { mean, standardError: Math.sqrt(variance / folds) };
}

/**
 * How many folds to compare the entries on. The folds run one after another, so all but the latest
 * to reach the first entry have been through the whole of the path's first stretch.
 */
function comparableFolds(entries: readonly PathEntry[]): number {
  const done = ({ errors }: PathEntry) => errors.filter((error) => !Number.isNaN(error)).length;
  const started = done(entries[0]);
  const underWay = entries.some((entry) => !entry.extension && done(entry) < started);
  return underWay ? started - 1 : started;
}

/** The entry with the least error, the largest λ among equals; with no errors yet, the last one fitted. */
export function bestEntry(entries: readonly PathEntry[]): number {
  const folds = comparableFolds(entries);
  let best = Math.max(
    0,
    entries.findLastIndex(({ x }) => x !== undefined),
  );
  let least = Infinity;
  entries.forEach((entry, k) => {
    const { mean } = scoreOf(entry, folds);
    if (mean < least) [best, least] = [k, mean];
  });
  return best;
}

/** Whether the error is least at the smallest λ, and still falling there. */
export function stillFalling(entries: readonly PathEntry[]): boolean {
  const [before, last] = entries.slice(-2).map((entry) => scoreOf(entry, entry.errors.length).mean);
  return bestEntry(entries) === entries.length - 1 && last < (1 - 1e-4) * before;
}

export function pathPoints(entries: readonly PathEntry[]): PathPoint[] {
  const folds = comparableFolds(entries);
  const known = (value: number) => (Number.isFinite(value) ? value : null);
  return entries.flatMap((entry) => {
    const { lambda, x, objective, stalled } = entry;
    if (!x || objective === undefined) return [];
    const { mean, standardError } = scoreOf(entry, folds);
    const nonzeros = x.values.reduce((count, value) => count + Number(value !== 0), 0);
    return {
      lambda,
      nonzeros,
      objective,
      error: known(mean),
      standardError: known(standardError),
      converged: !stalled,
    };
  });
}
