import type { SavedVector, Space } from '@proxfleet/collectives/internal';
import { kernels } from '@proxfleet/kernels/internal';
import * as z from 'zod';
import type { Assessment } from '../../driver/iteration.js';
import { restoreDuals, saveDuals } from '../layout/duals.js';
import { distancesOf } from '../layout/distances.js';
import type { Share } from '../layout/share.js';
import type { SplitBeginning, SplitIteration } from '../method.js';
import { makesZeros } from '../roles.js';
import { balance } from './balance.js';
import { Certifier } from './certificate.js';
import { Model } from './model.js';
import { Passes } from './passes.js';
import { naturalStep } from './scale.js';
import { Steering, type Course } from './steering.js';

export const pdfpOptions = z.object({
  step: z.number().positive().optional().describe('The first γ. Default: from the data.'),
  adapt: z
    .boolean()
    .default(true)
    .describe('Rescale uneven data, adapt γ and restart from the mean. Off, γ is fixed.'),
  dualStep: z
    .number()
    .positive()
    .optional()
    .describe("One λ for all terms, as in the paper. Default: each term's own, from its norm."),
});

export type PdfpOptions = z.output<typeof pdfpOptions>;

/** x is in the job's units, and y in those of the balanced problem. */
type Saved = { x: SavedVector; y: SavedVector; course: Course };

/** How far γ may move from its natural value, either way. */
const RANGE = 1e15;

export class Pdfp implements SplitIteration {
  readonly interval = 40;
  readonly patience = 50_000;
  readonly monotone = false;
  readonly domain: Space;
  private readonly scales?: Float64Array;
  private readonly model: Model;
  private readonly passes: Passes;
  private readonly certifier: Certifier;
  private readonly tolerance: number;
  private readonly course: Course;
  private steering?: Steering;

  /** Collective. */
  constructor(
    private readonly share: Share,
    { step, adapt, dualStep }: PdfpOptions,
    { start, tolerance, saved: state }: SplitBeginning,
  ) {
    const saved = state as Saved | undefined;
    const domain = (this.domain = share.domain);
    const balanced = adapt && !dualStep ? balance(share) : { ...share, scales: undefined };
    const model = (this.model = new Model(balanced));
    const { x, y, s } = (this.passes = new Passes(model, dualStep));
    [this.scales, this.tolerance] = [balanced.scales, tolerance];
    this.certifier = new Certifier(model);

    x.set(saved ? domain.restore(saved.x) : start ? domain.part(start) : x);
    this.scales?.forEach((scale, j) => (x[j] /= scale));
    if (saved) {
      restoreDuals(model.dual, share.terms, saved.y, y);
      model.dual.applyAdjoint(y, s);
    }
    this.course = saved ? { ...saved.course } : this.firstCourse(step);
    if (!saved) model.enter(x, this.course.γ);
    if (adapt) this.steering = new Steering(this.passes, domain.comm, this.course);
  }

  step(): void {
    if (this.steering) this.steering.step();
    else this.passes.run(this.course.γ);
  }

  assess(): Assessment {
    const { certifier, tolerance } = this;
    const { x, y } = this.passes;
    const assessment = certifier.assess(x, y, this.course.γ, tolerance);
    if (!(assessment.certificate.value <= tolerance && this.share.terms.some(makesZeros)))
      return assessment;
    const cleaned = certifier.sparsified(x);
    const second = certifier.assess(cleaned, y, this.course.γ, tolerance);
    if (!(second.certificate.value <= tolerance)) return assessment;
    x.set(cleaned);
    return second;
  }

  solution(): Float64Array {
    const x = this.passes.x.slice();
    if (this.scales) kernels.multiply(this.scales, x, x);
    return x;
  }

  save(): Saved {
    return {
      x: this.domain.save(this.solution()),
      y: saveDuals(this.model.dual, this.share.terms, this.passes.y),
      course: { ...this.course },
    };
  }

  reweigh(): void {
    Object.assign(this.course, { passes: 0, next: 10, changes: 0 });
    this.steering &&= new Steering(this.passes, this.domain.comm, this.course);
  }

  distances(x: Float64Array) {
    return distancesOf(this.share, x);
  }

  private firstCourse(step?: number): Course {
    const { model } = this;
    const natural = naturalStep(model, this.passes.x);
    const highest = model.L > 0 ? 1.9 / model.L : natural * RANGE;
    const coupled = model.terms.some(({ role, f, target }) => role === 'dual' && f.set && target);
    const γ = step ?? (model.L > 0 && !coupled ? highest : Math.min(natural, highest));
    const lowest = Math.min(natural, highest) / RANGE;
    return { γ, lowest, highest, passes: 0, next: 10, changes: 0 };
  }
}
