import type { Assessment, State } from '../driver/iteration.js';

/**
 * A run of stages, each warm-started from the last, over which parameters move geometrically from
 * easy values to the stated ones. The method says when a stage is done; the last never is.
 */
export class Continuation {
  /** Counting from 0. */
  stage = 0;
  /** Steps taken in this stage, which the method counts. */
  steps = 0;

  constructor(
    readonly stages: number,
    saved?: State,
  ) {
    if (saved) [this.stage, this.steps] = [Number(saved.stage), Number(saved.steps)];
  }

  get final(): boolean {
    return this.stage >= this.stages - 1;
  }

  /** A parameter's value in this stage. It reaches `last` in stage `stages` − 1, and stays there. */
  between(first: number, last: number, stages = this.stages): number {
    return this.stage >= stages - 1 ? last : first * (last / first) ** (this.stage / (stages - 1));
  }

  advance(): void {
    [this.stage, this.steps] = [Math.min(this.stage + 1, this.stages - 1), 0];
  }

  /** Skips to the last stage. */
  finish(): void {
    if (!this.final) [this.stage, this.steps] = [this.stages - 1, 0];
  }

  /** Before the last stage, marks an assessment so that the driver only reports it. */
  mark(assessment: Assessment, name = 'stage'): Assessment {
    if (this.final) return assessment;
    const label = `${name} ${this.stage + 1} of ${this.stages}`;
    return { ...assessment, stage: { label, fraction: this.stage / this.stages } };
  }

  save(): State {
    return { stage: this.stage, steps: this.steps };
  }
}
