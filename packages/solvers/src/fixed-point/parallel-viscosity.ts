// A common fixed point of several maps (Suantai, Kankam, Yambangwai and Cholamjiak, 2022,
// Algorithm 1). Each map is applied twice to an inertial point, and the blend that moves farthest
// wins. The paper's viscosity biases the result, so here there is none unless `nearest` asks for
// it; and its constant inertia can diverge, so by default that is capped.
import {
  argmax,
  broadcast,
  Space,
  type Communicator,
  type SavedVector,
} from '@proxfleet/collectives/internal';
import { kernels } from '@proxfleet/kernels/internal';
import * as z from 'zod';
import {
  growingInterval,
  type Assessment,
  type Iteration,
  type State,
} from '../driver/iteration.js';
import { parseOptions } from '../method.js';
import { Inertia, inertiaOptions } from '../routines/inertia.js';
import { Reach } from '../routines/reach.js';
import {
  firstPoint,
  Viscosity,
  VISCOSITY_TOLERANCE,
  viscosityOptions,
} from '../routines/viscosity.js';
import type { FixedPointProblem, WorkingMap } from './problem.js';

const options = z.strictObject({
  blend: z
    .enum(['constant', 'fading'])
    .default('constant')
    .describe(
      "The shares of v, Tv and TTv: 0.3, 0.3 and 0.4, or those of the paper's linear systems, which no proof covers.",
    ),
  ...inertiaOptions(0.3),
  ...viscosityOptions,
});

export const parallelViscosity = {
  id: 'parallel-viscosity',
  kinds: ['fixed-point'],
  summary: 'Applies every map, and keeps the one that moves farthest. With `nearest`, tol is 1e-3.',
  paper: 'Suantai, Kankam, Yambangwai and Cholamjiak, 2022',
  partitions: {
    maps: 'an arg-max, and a broadcast of a vector like x from the rank that won',
    rows: 'two allreduces of a vector like x for each map',
  },
  serial: 'A Gauss-Seidel or SOR sweep. By maps, ranks beyond their number are idle.',
  tolerance: 1e-6,
  nearestTolerance: VISCOSITY_TOLERANCE,
  options,
};

export interface FixedPointBeginning {
  /** This rank's maps. If `dealt`, no other rank has them; otherwise every rank has all. */
  maps: Map<number, WorkingMap>;
  dealt: boolean;
  options?: Record<string, unknown>;
  start?: Float64Array;
  saved?: State;
}

export class ParallelViscosity implements Iteration {
  readonly patience = 2000;
  readonly monotone = false;
  readonly meritOnly: boolean;
  readonly domain: Space;
  private readonly u: Float64Array;
  private readonly vectors: Float64Array[];
  private readonly inertia: Inertia;
  private readonly viscosity?: Viscosity;
  private readonly fading: boolean;
  private readonly reach: Reach;
  private steps: number;

  constructor(
    private readonly problem: FixedPointProblem,
    private readonly comm: Communicator,
    private readonly beginning: FixedPointBeginning,
  ) {
    const { start, saved } = beginning;
    const { nearest, size } = problem;
    const given = parseOptions(parallelViscosity, beginning.options);
    const domain = (this.domain = new Space(size, { comm }));
    this.meritOnly = !nearest;
    this.fading = given.blend === 'fading';
    this.steps = (saved?.steps as number | undefined) ?? 0;
    this.reach = new Reach(saved?.largest as number | undefined);
    this.vectors = [0, 1, 2, 3].map(() => domain.zeros());
    this.u = saved ? domain.restore(saved.u as SavedVector) : domain.zeros();
    const first = firstPoint(start, nearest, (point) => this.judge(point).residual === 0);
    if (first && !saved) this.u.set(first);
    const rule = { ...given, firstSteps: 100, decay: (count: number) => (count + 1) ** -2 };
    this.inertia = new Inertia(domain, rule, this.u, saved);
    this.viscosity = nearest && new Viscosity(domain, nearest, given, saved);
  }

  get interval(): number {
    return growingInterval(this.steps);
  }

  step(): void {
    const { u, viscosity, comm } = this;
    const [v, p, q, best] = this.vectors;
    const count = this.steps++;
    const γ = this.fading ? 1 / (2 * count + 3) : 0.3;
    const β = this.fading ? γ + (count + 1) ** -2 : 0.3;
    this.inertia.move(u, count, v);
    kernels.axpy(1, u, v);

    let mine = { score: -1, index: Infinity };
    for (const [index, map] of this.beginning.maps) {
      map.apply(v, p);
      map.apply(p, q);
      kernels.combine(γ, p, 1 - β - γ, q, q);
      kernels.axpy(β, v, q);
      if (viscosity) viscosity.blend(count, v, q, p);
      kernels.combine(1, viscosity ? p : q, -1, v, p);
      const score = kernels.dot(p, p);
      if (score <= mine.score) continue;
      mine = { score, index };
      best.set(q);
    }
    if (this.beginning.dealt) broadcast(comm, best, argmax(comm, mine.score, mine.index).rank);
    if (!viscosity) return u.set(best);

    // A nonexpansive map moves v no farther from any of its fixed points.
    kernels.combine(1, v, -1, best, p);
    viscosity.fade(count);
    viscosity.note(count, 1, p, v, kernels.dot(p, p) / 2);
    viscosity.blend(count, v, best, u);
  }

  assess(): Assessment {
    const { u, problem } = this;
    const { residual, merit } = this.judge(u);
    const value = Math.max(residual, this.viscosity?.residual(u) ?? 0);
    const certificate = { kind: 'residual', value } as const;
    // Without a common point the iterates settle into a cycle, whose last digits are no progress.
    if (!problem.nearest) return { objective: Number(merit.toPrecision(7)), certificate };
    const [away] = this.vectors;
    kernels.combine(1, u, -1, problem.nearest, away);
    return { objective: kernels.dot(away, away) / 2, certificate, violation: value };
  }

  solution(): Float64Array {
    return this.u;
  }

  save(): State {
    const [steps, largest] = [this.steps, this.reach.largest];
    const u = this.domain.save(this.u);
    return { u, steps, largest, ...this.inertia.save(), ...this.viscosity?.save() };
  }

  /** Collective. How far each map moves x. */
  distances(x: Float64Array): { constraint: string; distance: number }[] {
    const [moved] = this.vectors;
    const lengths = this.collect(1, (map) => {
      map.apply(x, moved);
      kernels.axpy(-1, x, moved);
      return [Math.sqrt(kernels.dot(moved, moved))];
    });
    return this.problem.maps.map(({ name }, k) => ({ constraint: name, distance: lengths[k] }));
  }

  private judge(x: Float64Array): { residual: number; merit: number } {
    this.reach.note(this.domain.norm(x));
    const figures = this.collect(2, (map) => {
      const { residual, merit } = map.judge(x, this.reach.floor);
      return [residual, merit];
    });
    let [residual, merit] = [0, 0];
    for (let at = 0; at < figures.length; at += 2)
      [residual, merit] = [Math.max(residual, figures[at]), merit + figures[at + 1]];
    return { residual, merit };
  }

  /** `width` figures of each map, in order, on every rank. */
  private collect(width: number, figuresOf: (map: WorkingMap) => number[]): Float64Array {
    const figures = new Float64Array(width * this.problem.maps.length);
    for (const [index, map] of this.beginning.maps) figures.set(figuresOf(map), width * index);
    if (this.beginning.dealt) this.comm.allreduce(figures);
    return figures;
  }
}
