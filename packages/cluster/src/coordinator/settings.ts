/** A coordinator's limits. */
export interface Settings {
  /** Seconds of silence after which a worker, a link or the coordinator counts as lost. */
  heartbeatTimeout: number;
  /** Seconds that a job waits while the cluster has too few workers for it, before it fails. */
  waitLimit: number;
  /** A job fails when this many runs in a row lose a worker without getting further. */
  maxTries: number;
  /** Days that a job and its result are kept after it ends. */
  retainDays: number;
}

export function settingsOf(given: Partial<Settings>): Settings {
  const { heartbeatTimeout = 10, waitLimit = 600, maxTries = 5, retainDays = 7 } = given;
  return { heartbeatTimeout, waitLimit, maxTries, retainDays };
}

/** Reading data runs on a worker's main thread and may hold up its answers, so it gets this many timeouts. */
export const READING_PATIENCE = 6;
