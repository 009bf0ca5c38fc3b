// Split Bregman SENSE with a circulant preconditioner (Koolstra, van Gemert, Börnert, Webb and
// Remis, 2019), for J(x) = ‖Dx‖₁ + ‖Wx‖₁. The paper's algorithm approaches the least J with Ex = y,
// and stopping early is its regulariser. Given a weight, this minimises ½‖Ex − y‖² + weight·J(x).
//
// Departures: the parameters are relative to the data's peak; the preconditioner is the exact
// diagonal, which the paper has mirrored; and CG always takes a step, or x soon stops moving.
import { Space } from '@proxfleet/collectives/internal';
import { kernels } from '@proxfleet/kernels/internal';
import { cyclicDifferences, type Operator } from '@proxfleet/operators/internal';
import * as z from 'zod';
import { ConjugateGradient, type LinearSystem } from '../../routines/conjugate-gradient.js';
import { encodedPeak, encodingsOf, type Encoding } from '../encoding.js';
import {
  BY_SLICES,
  cartesianOnly,
  type Figures,
  type MriMethod,
  type SliceRun,
} from '../method.js';
import { PRECONDITIONERS, sensePreconditioner } from '../preconditioner.js';
import { SplitTerm, stationarity } from '../split-term.js';
import type { Volume } from '../volume.js';
import { imageWavelet } from '../wavelet-shrinkage.js';

const CG_TOLERANCE = 1e-3;
const MOST_CG_STEPS = 200;

const options = z.strictObject({
  preconditioner: z
    .enum(PRECONDITIONERS)
    .default('circulant')
    .describe('circulant, jacobi or none.'),
  steps: z.int().min(1).default(60).describe('Without a weight, the most steps to take.'),
  data: z
    .number()
    .positive()
    .default(10)
    .describe('μ times the peak of Eᴴy. A weight replaces it.'),
  differences: z.number().min(0).default(40).describe('λ times that peak; 0 drops ‖Dx‖₁.'),
  wavelets: z.number().min(0).default(10).describe('γ times that peak; 0 drops ‖Wx‖₁.'),
});

type Settings = z.output<typeof options>;

/** What a rank's slices have in common, and use in turn. */
function workspace({ data: { shape }, pixels }: Volume) {
  const space = new Space(pixels, { complex: true });
  const [D, W] = [cyclicDifferences(shape), imageWavelet(shape, { family: 'db2' })];
  const [side, residual, move, normal, work] = Array.from({ length: 5 }, () => space.zeros());
  const vectors = { side, residual, move, normal, work, rough: new Float64Array(2 * D.rows) };
  return { space, D, W, solver: new ConjugateGradient(space), ...vectors };
}

function sliceRun(
  encoding: Encoding,
  [mu, lambda, gamma]: number[],
  { preconditioner, steps: length }: Settings,
  { space, D, W, solver, side, residual, move, normal, work, rough }: ReturnType<typeof workspace>,
): SliceRun {
  const { volume, slice, backProjection } = encoding;
  const { noise, lambda: weight, samples, slices } = volume.data;
  const penalised = weight !== undefined;
  const [x, a, normalOfX] = [
    volume.start(slice, backProjection),
    backProjection.slice(),
    space.zeros(),
  ];
  encoding.normal(x, normalOfX);
  const term = (operator: Operator, penalty: number) =>
    penalty > 0 ? [new SplitTerm(operator, penalty, 1)] : [];
  const terms = [...term(D, lambda), ...term(W, gamma)];
  const innerSteps = new Float64Array(1);
  const allowed = noise === undefined ? -1 : (noise * noise * samples.length) / (2 * slices);
  const fits = () => allowed >= 0 && encoding.squaredMisfit(x, normalOfX) <= allowed;

  function applyWith(v: Float64Array, normalOfV: Float64Array, out: Float64Array): void {
    D.apply(v, rough);
    D.applyAdjoint(rough, out);
    kernels.combine(lambda, out, gamma, v, out);
    kernels.axpy(mu, normalOfV, out);
  }
  const system: LinearSystem = {
    apply(v, out) {
      encoding.normal(v, normal);
      applyWith(v, normal, out);
    },
    precondition: sensePreconditioner(preconditioner, encoding, [mu, lambda, gamma]),
  };

  function step(steps: number): void {
    if (!penalised && steps > 0 && fits()) return;
    kernels.combine(mu, a, 0, a, side);
    for (const term of terms) term.addPull(side, work);
    applyWith(x, normalOfX, residual);
    kernels.combine(1, side, -1, residual, residual);
    const goal = CG_TOLERANCE * space.norm(side);
    let moved = false;
    innerSteps[0] += solver.solve(system, residual, move.fill(0), {
      maxSteps: MOST_CG_STEPS,
      fromZero: true,
      enough: (size) => moved && size <= goal,
      onMove(length) {
        moved = true;
        kernels.axpy(length, normal, normalOfX);
      },
    });
    kernels.axpy(1, move, x);
    for (const term of terms) term.update(x);
    if (penalised) return;
    kernels.axpy(1, backProjection, a);
    kernels.axpy(-1, normalOfX, a);
  }

  function figures(steps: number): Figures {
    if (penalised) {
      encoding.normal(x, normal);
      const loss = encoding.squaredMisfit(x, normal) / 2;
      kernels.combine(1, normal, -1, backProjection, residual);
      return stationarity(space, { x, loss, gradient: residual }, terms, 1 / mu);
    }
    kernels.combine(1, normalOfX, -1, backProjection, residual);
    return {
      residual: space.dot(residual, residual),
      scale: space.dot(backProjection, backProjection) || 1,
      unfinished: Number(steps === 0 || (steps < length && !fits())),
    };
  }

  return {
    state: [x, a, normalOfX, innerSteps, ...terms.flatMap(({ w, v }) => [w, v])],
    step,
    figures,
    image: () => x,
    report: (image) => ({
      squaredMisfit: encoding.squaredMisfit(image),
      innerSteps: innerSteps[0],
    }),
  };
}

export const splitBregmanSense: MriMethod<typeof options> = {
  id: 'split-bregman-sense',
  kinds: ['mri'],
  summary: 'SENSE with total variation and wavelets, by split Bregman and preconditioned CG',
  paper: 'Koolstra, van Gemert, Börnert, Webb and Remis (2019)',
  partitions: { coils: 'one allreduce of an image for each CG step', slices: BY_SLICES },
  serial: "a slice's shrinkage and preconditioner",
  tolerance: 1e-3,
  options,
  unknown: 'image',
  refuses(data, { differences, wavelets }) {
    if (data.lambda === 0) return 'needs a positive weight, or none';
    if (data.lambda !== undefined && data.noise !== undefined)
      return 'takes a weight or a noise level, not both';
    if (differences + wavelets === 0) return 'needs differences or wavelets to be positive';
    return cartesianOnly(data);
  },
  begin(volume, settings) {
    const { lambda, noise } = volume.data;
    const encodings = encodingsOf(volume);
    const peak = encodedPeak(volume, encodings);
    const mu = lambda === undefined ? settings.data / peak : 1 / (lambda * volume.peak);
    const parameters = [mu, settings.differences / peak, settings.wavelets / peak];
    const shared = workspace(volume);
    const runs = encodings.map((encoding) => sliceRun(encoding, parameters, settings, shared));
    return lambda === undefined
      ? { runs, goal: 'schedule', details: { noise } }
      : { runs, goal: 'minimum', interval: 10, details: { lambda } };
  },
};
