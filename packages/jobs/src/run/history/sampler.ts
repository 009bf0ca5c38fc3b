import type { Assessment } from '@proxfleet/solvers/internal';
import type { Sample } from './history.js';

/** Between reports, a sample is taken each time the iterations grow by this factor. */
const GROWTH = 1.02;

/**
 * Rank 0's choice of the assessments that become samples. A solve that is over before its second
 * report still gets a whole curve, and a million iterations give some six hundred samples.
 */
export class Sampler {
  private readonly samples: Sample[] = [];
  private latest?: Assessment;
  private iterations = 0;
  private seconds = 0;
  private first?: number;
  private due = 0;

  /** With `meritOnly`, the assessed objective is not the problem's. */
  constructor(private readonly meritOnly = false) {}

  offer(assessment: Assessment, iterations: number, seconds: number): void {
    this.latest = assessment;
    this.iterations = iterations;
    this.seconds = seconds;
    if (iterations >= this.due) this.keepLatest();
  }

  /** The samples since the last call, up to the latest assessment. */
  take(): Sample[] {
    this.keepLatest();
    return this.samples.splice(0);
  }

  private keepLatest(): void {
    const { latest, iterations, seconds } = this;
    if (!latest) return;
    this.samples.push({
      iterations,
      seconds: Math.round(1e6 * seconds) / 1e6,
      objective: this.meritOnly ? null : finite(latest.objective),
      certificate: finite(latest.certificate.value),
      ...(latest.stage && { staged: true }),
    });
    this.latest = undefined;
    this.first ??= iterations;
    this.due = this.first + GROWTH * (iterations - this.first);
  }
}

function finite(value: number): number | null {
  return Number.isFinite(value) ? value : null;
}
