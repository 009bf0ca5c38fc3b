/** Adds a run's seconds of solving to its job's, which span all of its runs. */
export class SolveClock {
  private since?: number;

  constructor(private readonly record: { elapsed: number }) {}

  start(): void {
    this.since = performance.now();
  }

  /** Brings the record up to date. */
  count(): void {
    if (this.since === undefined) return;
    const now = performance.now();
    this.record.elapsed += (now - this.since) / 1000;
    this.since = now;
  }

  stop(): void {
    this.count();
    this.since = undefined;
  }
}
