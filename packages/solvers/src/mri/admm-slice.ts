import { Space } from '@proxfleet/collectives/internal';
import { kernels } from '@proxfleet/kernels/internal';
import {
  circulant,
  cyclicDifferences,
  differenceSpectrum,
  type WaveletOptions,
} from '@proxfleet/operators/internal';
import { ConjugateGradient, type LinearSystem } from '../routines/conjugate-gradient.js';
import { conditioned, consistencyPenalty, rangeOf, sparsityPenalty } from './admm-parameters.js';
import { eigenvalueRange } from './calibration/eigenvalue-range.js';
import { damped } from './calibration/spirit.js';
import type { PixelRows } from './calibration/taps.js';
import { joined } from './coils.js';
import type { Figures, SliceRun } from './method.js';
import { diagonalOf, Mixers, type Mixer } from './mixers.js';
import { jacobi, reciprocals } from './preconditioner.js';
import { SplitTerm, stationarity } from './split-term.js';
import type { Slice, Volume } from './volume.js';
import { imageWavelet } from './wavelet-shrinkage.js';

export interface AdmmSettings {
  /** λ, the weight of consistency. */
  consistency: number;
  variant: 'exact' | 'pcg' | 'split-bregman';
  precondition: boolean;
  muZ?: number;
  muW?: number;
}

const EFFORT = { maxSteps: 4, enough: () => false };

/** What a rank's slices have in common, and use in turn. */
export function admmWorkspace(volume: Volume, wavelet: WaveletOptions) {
  const { coils, pixels, data, acquisitions } = volume;
  const [space, D] = [coils.space(pixels), cyclicDifferences(data.shape, 'next')];
  return {
    volume,
    space,
    D,
    W: imageWavelet(data.shape, wavelet),
    sampling: acquisitions.plain.sampling(),
    roughness: differenceSpectrum(data.shape).map((value) => 1 + value),
    mixers: new Mixers(volume),
    coilSolver: new ConjugateGradient(new Space(pixels, { complex: true })),
    jointSolver: new ConjugateGradient(space),
    side: space.zeros(),
    work: space.zeros(),
    image: new Float64Array(2 * pixels),
    rough: new Float64Array(2 * D.rows),
  };
}

/** ADMM for ½‖Am − y‖² + (λ/2)⟨m, Qm⟩ + γ·Σ‖(Rm)_l‖, split as z = m and w = Rm. */
export class AdmmSlice implements SliceRun {
  readonly state = [];
  readonly coilState: Float64Array[];
  readonly muZ: number;
  readonly muW: number;
  private readonly backProjection: Float64Array;
  private readonly m: Float64Array;
  private readonly terms: SplitTerm[];
  private readonly Q: Mixer;
  /** Improves m, given its right side without the part from z. */
  private readonly solve: () => void;

  constructor(
    private readonly shared: ReturnType<typeof admmWorkspace>,
    private readonly slice: Slice,
    private readonly rowsOfQ: PixelRows,
    gamma: number,
    private readonly settings: AdmmSettings,
  ) {
    const { volume, sampling, roughness, D, W, space } = shared;
    const { coils, pixels, data } = volume;
    this.backProjection = volume.backProjected(slice.samples, volume.acquisitions.plain);
    this.m = this.firstPoint();
    this.Q = shared.mixers.of(rowsOfQ);
    this.terms = [W, D].map((operator) => new SplitTerm(operator, 1, gamma, coils));
    const norms = joined(this.terms.map((term) => term.beginAt(this.m)));
    const range = eigenvalueRange(rowsOfQ, pixels / data.shape[data.shape.length - 1], coils.total);
    const rules = [
      consistencyPenalty([settings.consistency * range[0], settings.consistency * range[1]]),
      sparsityPenalty(gamma, norms),
    ];
    const [muZ, muW] = conditioned(rules, rangeOf(sampling.spectrum), rangeOf(roughness));
    [this.muZ, this.muW] = [settings.muZ ?? muZ, settings.muW ?? muW];
    for (const term of this.terms) term.mu = this.muW;
    const split =
      settings.variant === 'split-bregman' ? undefined : [this.m.slice(), space.zeros()];
    this.solve = split ? this.splitSolve(split) : this.jointSolve();
    this.coilState = [this.m, ...(split ?? []), ...this.terms.flatMap(({ w, v }) => [w, v])];
  }

  step(): void {
    const { side, work } = this.shared;
    side.set(this.backProjection);
    for (const term of this.terms) term.addPull(side, work);
    this.solve();
    for (const term of this.terms) term.update(this.m);
  }

  figures(): Figures {
    const { m, backProjection, slice } = this;
    const { space, side: gradient, work } = this.shared;
    this.normal(m, gradient);
    this.Q(m, work);
    kernels.axpy(this.settings.consistency, work, gradient);
    kernels.axpy(-1, backProjection, gradient);
    const energy = space.dot(slice.samples, slice.samples);
    const loss = Math.max(0, space.dot(m, gradient) - space.dot(m, backProjection) + energy) / 2;
    return stationarity(space, { x: m, loss, gradient }, this.terms);
  }

  image(): Float64Array {
    const { coils, pixels } = this.shared.volume;
    return coils.rootSumOfSquares(this.m, new Float64Array(pixels));
  }

  private normal(m: Float64Array, out: Float64Array): void {
    this.shared.volume.coils.each([m, out], this.shared.sampling.normal);
  }

  /** The density-compensated images, times the number that fits the samples best. */
  private firstPoint(): Float64Array {
    const { volume, space, work } = this.shared;
    const m = volume.backProjected(this.slice.samples, volume.acquisitions.compensated);
    this.normal(m, work);
    kernels.combine(space.dot(m, this.backProjection) / space.dot(m, work) || 0, m, 0, m, m);
    return m;
  }

  /** out = (AᴴA + μ_w·RᴴR + shift·I)·x, for one coil. */
  private coilMatrix(shift: number, x: Float64Array, out: Float64Array): void {
    const { sampling, D, rough, image } = this.shared;
    sampling.normal(x, out);
    D.apply(x, rough);
    D.applyAdjoint(rough, image);
    kernels.axpy(this.muW, image, out);
    kernels.axpy(this.muW + shift, x, out);
  }

  /** CG on all coils at once, for `rest` + λQ, where `rest` has the constant diagonal `level`. */
  private coupled(level: number, rest: LinearSystem['apply']): LinearSystem {
    const { volume, work } = this.shared;
    const { consistency, precondition } = this.settings;
    const diagonal = diagonalOf(volume, this.rowsOfQ).map((entry) => level + consistency * entry);
    return {
      apply: (x, out) => {
        rest(x, out);
        this.Q(x, work);
        kernels.axpy(consistency, work, out);
      },
      precondition: precondition ? jacobi(diagonal) : undefined,
    };
  }

  /** The paper's baseline, which leaves consistency in the system for m. */
  private jointSolve(): () => void {
    const { volume, sampling, roughness, jointSolver, side } = this.shared;
    const trace = kernels.sum(sampling.spectrum) + this.muW * kernels.sum(roughness);
    const system = this.coupled(trace / volume.pixels, (m, out) =>
      volume.coils.each([m, out], (x, image) => this.coilMatrix(0, x, image)),
    );
    return () => jointSolver.solve(system, side, this.m, EFFORT);
  }

  /** Each coil of m is solved for alone, and then each pixel of z. */
  private splitSolve([z, u]: Float64Array[]): () => void {
    const { m, muZ, muW, settings } = this;
    const { volume, sampling, roughness, coilSolver, side } = this.shared;
    const spectrum = sampling.spectrum.map((a, p) => a + muZ + muW * roughness[p]);
    const system: LinearSystem = {
      apply: (x, out) => this.coilMatrix(muZ, x, out),
      precondition: settings.precondition
        ? circulant(volume.data.shape, reciprocals(spectrum))
        : undefined,
    };
    const makeConsistent = this.consistencyStep();
    return () => {
      kernels.axpy(muZ, z, side);
      kernels.axpy(-muZ, u, side);
      volume.coils.each([side, m], (b, x) => coilSolver.solve(system, b, x, EFFORT));
      kernels.axpy(1, m, u);
      makeConsistent(u, z);
      kernels.axpy(-1, z, u);
    };
  }

  /** z = μ_z(λQ + μ_z·I)⁻¹·x. */
  private consistencyStep(): Mixer {
    const { muZ, settings } = this;
    const { volume, mixers, jointSolver, side } = this.shared;
    if (settings.variant === 'exact')
      return mixers.of(damped(this.rowsOfQ, volume.coils.total, settings.consistency / muZ));
    const scale = (x: Float64Array, out: Float64Array) => kernels.combine(muZ, x, 0, x, out);
    const system = this.coupled(muZ, scale);
    return (x, z) => {
      scale(x, side);
      jointSolver.solve(system, side, z, EFFORT);
    };
  }
}
