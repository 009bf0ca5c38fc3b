import type { Assessment } from './iteration.js';

/** No method that is merely oscillating lifts its objective by this factor. */
const BLOW_UP = 1e30;

/** Decides from a run's assessments whether it has converged, diverged or stalled. */
export class Monitor {
  private first?: number;
  private objective = Infinity;
  private certificate = Infinity;
  private violation = Infinity;
  private progress = Infinity;
  private lastGain = 0;

  constructor(
    private readonly tolerance: number,
    private readonly patience: number,
  ) {}

  /** `steps` counts from this monitor's first assessment. */
  judge(
    {
      objective,
      certificate,
      violation = 0,
      progress = Infinity,
      infeasible,
      completed,
    }: Assessment,
    steps: number,
  ): 'converged' | 'completed' | 'diverged' | 'stalled' | 'infeasible' | undefined {
    if (!Number.isFinite(objective) || Number.isNaN(certificate.value)) return 'diverged';
    if (completed !== undefined) return completed ? 'completed' : undefined;
    if (certificate.value <= this.tolerance) return 'converged';
    if (infeasible) return 'infeasible';
    this.first ??= objective;
    if (this.first > 0 && objective > BLOW_UP * this.first) return 'diverged';
    // Gains are measured from the last one that counted, so that many tiny ones add up.
    const feasible = violation <= this.tolerance;
    if (!feasible && violation < 0.99 * this.violation) {
      [this.violation, this.lastGain] = [violation, steps];
    }
    if (feasible && objective + 1e-13 * Math.abs(objective) < this.objective) {
      [this.objective, this.lastGain] = [objective, steps];
    }
    if (certificate.value < 0.99 * this.certificate) {
      [this.certificate, this.lastGain] = [certificate.value, steps];
    }
    if (progress < 0.5 * this.progress) [this.progress, this.lastGain] = [progress, steps];
    return steps >= this.patience && 2 * this.lastGain <= steps ? 'stalled' : undefined;
  }
}
