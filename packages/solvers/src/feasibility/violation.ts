import { kernels } from '@proxfleet/kernels/internal';
import { fillProbe } from '../routines/probe.js';
import { ratio } from '../routines/ratio.js';
import { Reach } from '../routines/reach.js';
import type { ImageStack, Images } from './layout/image-stack.js';
import { Relaxations } from './parts/relaxation.js';

/** Each constraint's figures, which add over the ranks. The first three are squared norms. */
const [DISTANCE, IMAGE, MET, EMPTY] = [0, 1, 2, 3];
const FIGURES = 4;

export interface Violation {
  /** The largest relative distance. */
  violation: number;
  /** ½Σ (distance/‖B‖)². */
  proximity: number;
  distances: number[];
}

/**
 * Measures a point against the sets themselves, from fresh products, whatever a method has relaxed
 * or cached. A set with no projection is measured by the ball or half-space that holds it.
 */
export class ViolationGauge {
  /** For variables in these units: roughly each ‖B‖, and the reach. `scaled` is room for x. */
  private units?: { inverses: Float64Array; norms: number[]; reach: Reach; scaled: Float64Array };
  private readonly sets: Relaxations;
  private readonly images: Images;
  private readonly excess: Images;

  /** `squaredNorms` must not be too high. */
  constructor(
    private readonly stack: ImageStack,
    private readonly squaredNorms: Float64Array,
    readonly reach: Reach,
  ) {
    this.sets = new Relaxations(stack.pieces, { relax: 'none', round: true });
    [this.images, this.excess] = [stack.zeros(), stack.zeros()];
  }

  /**
   * Collective. Where the variables' natural sizes differ widely, ‖B‖·‖x‖ is far above any B·x and
   * would excuse real violations. From now on it is also worked out in these units, and the less counts.
   */
  learnUnits(units: Float64Array): void {
    const { domain } = this.stack;
    const probe = domain.zeros();
    fillProbe(probe, domain.map, 0);
    kernels.multiply(units, probe, probe);
    const figures = this.figuresAt(probe);
    const norms = Array.from(this.squaredNorms, (_, k) => Math.sqrt(figures[FIGURES * k + IMAGE]));
    const inverses = units.map((unit) => 1 / unit);
    this.units = { inverses, norms, reach: new Reach(), scaled: probe };
  }

  /** Collective. */
  measure(x: Float64Array): Violation {
    const figures = this.figuresAt(x);
    const { units } = this;
    const [size, scaledSize] = figures.subarray(-2).map(Math.sqrt);
    this.reach.note(size);
    units?.reach.note(scaledSize);
    const found: Violation = { violation: 0, proximity: 0, distances: [] };
    this.squaredNorms.forEach((square, k) => {
      const norm = (figure: number) => Math.sqrt(figures[FIGURES * k + figure]);
      const scaled = units ? units.norms[k] * units.reach.floor : Infinity;
      const floor = Math.min(Math.sqrt(square) * this.reach.floor, scaled);
      const share = ratio(norm(DISTANCE), Math.max(norm(IMAGE), norm(MET), floor));
      found.violation = Math.max(found.violation, norm(EMPTY) > 0 ? 1 : share);
      found.proximity += (0.5 * norm(DISTANCE) ** 2) / (square || 1);
      found.distances.push(norm(EMPTY) > 0 ? Infinity : norm(DISTANCE));
    });
    return found;
  }

  private figuresAt(x: Float64Array): Float64Array {
    const { stack, sets, images, excess, units } = this;
    const { domain } = stack;
    const figures = new Float64Array(FIGURES * this.squaredNorms.length + 2);
    stack.apply(x, images);
    sets.freeze(images);
    sets.excess(images, excess);
    stack.pieces.forEach(({ index, counts, set, space }, k) => {
      const [z, e] = [images.parts[k], excess.parts[k]];
      // A level function that is above zero at its minimum leaves no excess, and holds no point.
      const empty = !set.project && set.level && set.level.value(z) > 0 && space.norm(e) === 0;
      if (!counts) return;
      const found = figures.subarray(FIGURES * index);
      found[EMPTY] = Number(Boolean(empty));
      found[DISTANCE] = kernels.dot(e, e);
      found[IMAGE] = kernels.dot(z, z);
      kernels.axpy(-1, e, z);
      found[MET] = kernels.dot(z, z);
    });
    if (domain.sharded || domain.comm.rank === 0) {
      if (units) kernels.multiply(units.inverses, x, units.scaled);
      const scaledSquare = units ? kernels.dot(units.scaled, units.scaled) : 0;
      figures.set([kernels.dot(x, x), scaledSquare], figures.length - 2);
    }
    domain.comm.allreduce(figures);
    return figures;
  }
}
