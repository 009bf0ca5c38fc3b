import type { Communicator } from '@proxfleet/collectives/internal';
import type { Assessment, CertificateKind, Iteration, State } from './iteration.js';
import { Monitor } from './monitor.js';
import { interrupted, Verdict } from './verdict.js';

export type Status =
  | 'converged'
  | 'completed'
  | 'iteration-limit'
  | 'time-limit'
  | 'cancelled'
  | 'stalled'
  | 'diverged'
  | 'infeasible';

export interface Certificate {
  kind: CertificateKind;
  value: number;
  tolerance: number;
}

export interface DriveOptions {
  tolerance: number;
  maxIterations?: number;
  /** Steps that were taken before the state was saved. */
  iterations?: number;
  onAssessment?: (assessment: Assessment, iterations: number) => void;
  /** Called on every rank when rank 0's verdict asks for a checkpoint. */
  onCheckpoint?: (save: () => State, iterations: number) => void;
}

export interface Outcome {
  status: Status;
  iterations: number;
  objective: number | null;
  certificate: Certificate | null;
  /** This rank's part of the point that `objective` and `certificate` describe. */
  x: Float64Array;
}

/** The one loop: it owns limits, stopping, progress, cancellation and checkpoints for every method. */
export function drive(iteration: Iteration, comm: Communicator, options: DriveOptions): Outcome {
  const { tolerance, maxIterations = Infinity } = options;
  const monitor = new Monitor(tolerance, iteration.patience);
  const best = new BestPoint(iteration, tolerance);
  let iterations = options.iterations ?? 0;
  let watchedFrom: number | undefined;
  let rounds = 0;

  for (;;) {
    let assessment = iteration.assess();
    // The verdict travels only in collectives, and a replicated step has none.
    if (comm.rounds === rounds) comm.allreduce(new Float64Array(0));
    options.onAssessment?.(assessment, iterations);
    const limit = limitReached(comm, iterations >= maxIterations);
    if (limit || comm.verdict === Verdict.checkpoint) {
      options.onCheckpoint?.(() => iteration.save(), iterations);
    }
    // An outer loop that is cut short has not done what was asked, even if its point is optimal.
    const cutShort = limit && assessment.stage ? limit : undefined;
    if (cutShort) {
      iteration.settle?.();
      assessment = iteration.assess();
    }
    if (!assessment.stage) {
      watchedFrom ??= iterations;
      const status = cutShort ?? monitor.judge(assessment, iterations - watchedFrom) ?? limit;
      best.offer(
        assessment,
        status === 'converged' || status === 'completed' || status === 'infeasible',
      );
      if (status) return { status, iterations, ...best.take() };
    }

    rounds = comm.rounds;
    const steps = Math.min(iteration.interval, maxIterations - iterations);
    for (let taken = 0; taken < steps && !interrupted(comm); taken++, iterations++)
      iteration.step();
  }
}

function limitReached(comm: Communicator, outOfIterations: boolean): Status | undefined {
  if (comm.verdict === Verdict.cancel) return 'cancelled';
  if (comm.verdict === Verdict.timeUp) return 'time-limit';
  return outOfIterations ? 'iteration-limit' : undefined;
}

/**
 * The point with the least objective so far among those that meet the constraints, or else the one
 * that violates them least. For a monotone method it is simply the latest.
 */
class BestPoint {
  private assessment?: Assessment;
  private copy?: Float64Array;

  constructor(
    private readonly iteration: Iteration,
    private readonly tolerance: number,
  ) {}

  offer(assessment: Assessment, final: boolean): void {
    const { monotone } = this.iteration;
    if (this.assessment && !final && !monotone && !this.asGood(assessment, this.assessment)) return;
    this.assessment = assessment;
    if (monotone) return;
    const x = this.iteration.solution();
    (this.copy ??= new Float64Array(x.length)).set(x);
  }

  private asGood(offered: Assessment, best: Assessment): boolean {
    const [mine, theirs] = [offered, best].map((it) => Math.max(it.violation ?? 0, this.tolerance));
    if (!Number.isFinite(offered.objective)) return false;
    if (this.iteration.meritOnly) return offered.objective <= best.objective;
    return mine < theirs || (mine === theirs && offered.objective <= best.objective);
  }

  take(): Pick<Outcome, 'objective' | 'certificate' | 'x'> {
    const { tolerance } = this;
    const { objective, certificate, completed } = this.assessment ?? this.iteration.assess();
    const x = this.copy ?? this.iteration.solution();
    return {
      objective: this.iteration.meritOnly ? null : objective,
      certificate: completed === undefined ? { ...certificate, tolerance } : null,
      x,
    };
  }
}
