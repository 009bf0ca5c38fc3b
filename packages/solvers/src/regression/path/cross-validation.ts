import { collectGarbage, type SavedVector } from '@proxfleet/collectives/internal';
import type { Assessment, Iteration, State } from '../../driver/iteration.js';
import { Monitor } from '../../driver/monitor.js';
import { interrupted } from '../../driver/verdict.js';
import type { Begin, RegressionIteration } from '../method.js';
import type { Fit, LinearModel } from '../model.js';
import type { RegressionProblem } from '../problem.js';
import { Condenser } from './condenser.js';
import { trainingRows } from './folds.js';
import {
  bestEntry,
  pathPoints,
  stillFalling,
  type PathEntry,
  type PathPoint,
} from './path-table.js';
import { onData, type Track } from './track.js';

export interface PathOptions {
  folds: number;
  length: number;
  /** The last λ as a share of the first. If absent, the path goes on while the error still falls. */
  minRatio?: number;
}

/** Where the work stands. A track is one warm-started run down the path: all rows, then each fold. */
type Position = {
  entries: PathEntry[];
  /** The first entry of the stretch that the tracks are running. */
  from: number;
  track: number;
  index: number;
  /** Each track's point at the end of its last stretch. */
  ends: { x: SavedVector }[];
  /** λ is chosen, and the inner method is on the stated problem. */
  chosen: boolean;
};

/** The path is never extended below this share of its first λ. */
const LOWEST_RATIO = 1e-6;

/** Entries from which a track's copies and Gram blocks are worth collecting before the next has its own. */
const LARGE = 4e6;

/** Chooses λ by K-fold cross-validation over a warm-started path. It wraps any regression method. */
export class CrossValidation implements Iteration {
  readonly interval: number;
  readonly patience: number;
  readonly monotone: boolean;
  private readonly at: Position;
  private readonly condenser?: Condenser;
  private fit: Fit;
  private track: Track;
  private inner: RegressionIteration;
  private monitor: Monitor;
  private steps = 0;

  constructor(
    private readonly model: LinearModel,
    private readonly begin: Begin,
    private readonly options: PathOptions & { tolerance: number; largest: number },
    saved?: State,
  ) {
    this.at = saved
      ? structuredClone(saved.position as Position)
      : { entries: this.planned(), from: 0, track: 0, index: 0, ends: [], chosen: false };
    if (!this.at.chosen) this.condenser = Condenser.whereItPays(model);
    this.fit = this.fitOf(this.at.track);
    this.track = this.trackOf(this.fit);
    this.inner = begin(this.problem(), { saved: saved?.inner as State | undefined });
    ({ interval: this.interval, patience: this.patience, monotone: this.monotone } = this.inner);
    this.monitor = new Monitor(options.tolerance, this.patience);
  }

  get lambda(): number {
    return this.at.entries[this.at.index].lambda;
  }

  points(): PathPoint[] {
    return pathPoints(this.at.entries);
  }

  step(): void {
    this.inner.step();
    this.steps++;
  }

  assess(): Assessment {
    const { at, options, model } = this;
    for (;;) {
      const assessment = this.inner.assess();
      if (at.chosen) return assessment;
      const status = assessment.stage ? undefined : this.monitor.judge(assessment, this.steps);
      if (status && !interrupted(model.parts.operator.comm)) {
        this.finishPoint(assessment, status === 'converged');
        continue;
      }
      const stretch = at.entries.length - at.from;
      const fraction = (at.track * stretch + at.index - at.from) / ((options.folds + 1) * stretch);
      const track = at.track === 0 ? 'path' : `fold ${at.track} of ${options.folds}`;
      const label = `${track}, λ ${at.index + 1} of ${at.entries.length}`;
      return { ...assessment, stage: { label, fraction } };
    }
  }

  solution(): Float64Array {
    return this.inner.solution();
  }

  save(): State {
    return { position: structuredClone(this.at), inner: this.inner.save() };
  }

  settle(): void {
    if (!this.at.chosen) this.choose();
    this.inner.settle?.();
  }

  private finishPoint(assessment: Assessment, converged: boolean): void {
    const x = this.inner.solution();
    const doubt = this.track.doubt(x);
    if (doubt === 0 || doubt <= 0.1 * this.options.tolerance * assessment.objective) {
      this.record(assessment, converged);
      this.advance();
    } else {
      this.track = onData(this.model, this.fit);
      this.inner = this.begin(this.problem(), { start: x.slice() });
    }
    this.monitor = new Monitor(this.options.tolerance, this.patience);
    this.steps = 0;
  }

  private record({ objective }: Assessment, converged: boolean): void {
    const { at, model, fit } = this;
    const entry = at.entries[at.index];
    const x = this.inner.solution();
    entry.stalled ||= !converged;
    if (at.track === 0) Object.assign(entry, { x: fit.problem.operator.domain.save(x), objective });
    else entry.errors[at.track - 1] = this.track.heldOutError(x) / (model.full.rows - fit.rows);
  }

  private advance(): void {
    const { at, options } = this;
    if (at.index + 1 < at.entries.length) {
      at.index++;
      return this.inner.retune(this.problem().lambda);
    }
    at.ends[at.track] = { x: this.fit.problem.operator.domain.save(this.inner.solution()) };
    if (at.track < options.folds)
      return this.open(at.track + 1, at.from, at.ends.at(at.track + 1)?.x);
    const room = this.lambda > 1.01 * LOWEST_RATIO * options.largest;
    if (options.minRatio !== undefined || !room || !stillFalling(at.entries)) return this.choose();
    at.from = at.entries.length;
    const last = this.lambda;
    for (let k = 1; k <= 20; k++) at.entries.push(this.entry(last * 10 ** (-k / 20), true));
    this.open(0, at.from, at.ends[0].x);
  }

  private choose(): void {
    const index = bestEntry(this.at.entries);
    this.at.chosen = true;
    this.open(0, index, this.at.entries[index].x);
  }

  private open(track: number, index: number, start?: SavedVector): void {
    Object.assign(this.at, { track, index });
    this.fit = this.fitOf(track);
    this.track = this.trackOf(this.fit);
    const problem = this.problem();
    this.inner = this.begin(problem, { start: start && problem.operator.domain.restore(start) });
    if ((this.model.parts.stored?.matrix.values.length ?? 0) > LARGE) collectGarbage();
  }

  private fitOf(track: number): Fit {
    const { model, options } = this;
    if (track === 0) return model.full;
    const { node } = model.parts.operator.comm;
    return model.onRows(node.share(() => trainingRows(model.full.rows, options.folds, track - 1)));
  }

  /** The chosen λ is always certified on the data. */
  private trackOf(fit: Fit): Track {
    return this.condenser && !this.at.chosen
      ? this.condenser.condense(fit)
      : onData(this.model, fit);
  }

  /** A fold keeps λ per row, so that its λ means what it does on all rows. */
  private problem(): RegressionProblem {
    return { ...this.track.problem, lambda: this.lambda * (this.fit.rows / this.model.full.rows) };
  }

  private planned(): PathEntry[] {
    const { domain, range } = this.model.parts.operator;
    const {
      length,
      largest,
      minRatio = range.dimension < domain.dimension ? 1e-2 : 1e-4,
    } = this.options;
    return Array.from({ length }, (_, k) =>
      this.entry(largest * minRatio ** (k / (length - 1)), false),
    );
  }

  private entry(lambda: number, extension: boolean): PathEntry {
    return {
      lambda,
      errors: new Float64Array(this.options.folds).fill(NaN),
      stalled: false,
      extension,
    };
  }
}
