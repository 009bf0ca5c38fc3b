import type { Setting } from './method.js';
import { LeastViolation } from './proximity/least-violation.js';

const FIRST_LOOK = 64;

/**
 * Most methods assume that a solution exists, and wander if none does. When a run twice as long has
 * not halved the violation, a search for the least violation goes along with it, step for step, until
 * that proves the problem infeasible or meets the constraints. Its point is used only in the first case.
 */
export class InfeasibilityWatch {
  search?: LeastViolation;
  private least = Infinity;
  private record = Infinity;
  private nextLook = FIRST_LOOK;

  /** `feasible` says that some point has met the constraints, which ends the watch. */
  constructor(
    private readonly setting: Setting,
    private readonly tolerance: number,
    public feasible: boolean,
  ) {}

  /** Collective. `violation` is that of the method's own point, after `steps` in this run. */
  observe(violation: number, steps: number): void {
    const { setting, search } = this;
    const found = search && !search.proven ? setting.gauge.measure(search.x).violation : Infinity;
    this.feasible ||= Math.min(violation, found) <= this.tolerance;
    if (this.feasible) this.search = undefined;
    this.least = Math.min(this.least, violation);
    if (this.feasible || search || steps < this.nextLook) return;
    // The method's own point may have run far off, and would lend the search a false scale.
    if (this.least > 0.5 * this.record)
      this.search = new LeastViolation(setting, setting.stack.domain.zeros());
    [this.record, this.nextLook] = [this.least, 2 * steps];
  }
}
