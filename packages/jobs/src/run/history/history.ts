import type { Assessment, Certificate } from '@proxfleet/solvers/internal';

/** One point of a solve's curves. A figure that is absent or not finite is null. */
export interface Sample {
  iterations: number;
  /** Spent solving, over all runs. */
  seconds: number;
  objective: number | null;
  certificate: number | null;
  /** The figures are those of an outer loop's subproblem, such as one point of a path. */
  staged?: true;
}

export interface Mark {
  event: 'checkpoint' | 'recovery';
  iterations: number;
  seconds: number;
}

/** What ends a solve. */
export interface Goal {
  certificate: Certificate['kind'];
  /** Null for a method that runs to a fixed schedule. */
  tolerance: number | null;
  maxIterations?: number;
  timeLimit?: number;
  /** Where an outer loop has got to. */
  stage?: Assessment['stage'];
}

/** Seconds that a rank has spent in its own work, and in collectives. */
export interface RankTime {
  rank: number;
  node: number;
  /** The node's name, on a cluster. */
  worker?: string;
  computing: number;
  waiting: number;
}

/** What one node has to tell since it last told. Only node 0 has samples and a goal. */
export interface Activity {
  samples: Sample[];
  goal?: Goal;
  ranks: RankTime[];
}

/** How a solve went, in a bounded size. It is the content of `history.json`. */
export interface History {
  version: 1;
  /** In order of time. The iterations go back where a run resumed from a checkpoint. */
  samples: Sample[];
  marks: Mark[];
  goal?: Goal;
  /** Those of the latest run, in order. Of very many, only the busiest and the idlest. */
  ranks: RankTime[];
  /** The median rank's seconds of computing. */
  typicalComputing: number;
}
