// The experiments of Fu, Ng, Nikolova and Barlow (2006). Each gives whether its claim held.
import { SoloCommunicator } from '@proxfleet/collectives/internal';
import { blurPower, SpectralFilter, Strips } from '@proxfleet/operators/internal';
import { beginRestoration, drive, RestorationProblem } from '@proxfleet/solvers/internal';
import { InteriorPointMethod } from '../../../packages/solvers/dist/restoration/interior/engine.js';
import { imageProgram } from '../../../packages/solvers/dist/restoration/interior/image-program.js';
import { printTable } from '../tables.js';
import { averaged, damage, paperBlur, psnr } from './damage.js';

const SIDE = 128;
const comm = new SoloCommunicator();
const strips = new Strips(comm, { height: SIDE, width: SIDE, channels: 1 });

function problemOf(image, loss, lambda) {
  const model = { kernel: paperBlur, boundary: 'reflect', penalty: 'anisotropic-tv' };
  return new RestorationProblem({ ...model, loss, lambda, positive: true }, strips, image);
}

/** The best PSNR of min ‖Hf − g‖² + α‖Rf‖², which the cosine transform solves: H is symmetric. */
function bestLeastSquares(image, clean) {
  const filter = new SpectralFilter(strips, 'reflect');
  const power = blurPower(paperBlur, filter);
  const wave = (ω) => 4 * Math.sin(ω / 2) ** 2;
  const scores = Array.from({ length: 25 }, (_, k) => {
    const roughness = (at) =>
      wave(filter.down[Math.floor(at / SIDE)]) + wave(filter.across[at % SIDE]);
    const f = damage(image, [SIDE, SIDE], { kernel: paperBlur });
    filter.apply(
      power.map((gain, at) => 1 / (gain + 10 ** (-k / 8) * roughness(at))),
      f,
    );
    return psnr(f, clean, 1);
  });
  return Math.max(...scores);
}

function draws(camera) {
  const clean = averaged(camera, SIDE).map((value) => value / 255);
  const [everywhere, onHalf] = [1, 0.5].map((noisy) =>
    damage(clean, [SIDE, SIDE], { kernel: paperBlur, noise: 0.05, noisy, seed: 1 }),
  );
  return { clean, everywhere, onHalf };
}

/** Figures 5.3 to 5.5. The paper's α for LMN is 2λ. */
export function lossesCompared(camera) {
  const { clean, everywhere, onHalf } = draws(camera);
  const score = (id, ...model) =>
    psnr(drive(beginRestoration(id, problemOf(...model)), comm, { tolerance: 1e-3 }).x, clean, 1);
  const all = [
    bestLeastSquares(everywhere, clean),
    score('lmn-ipm', everywhere, 'squared-l2', 0.01),
  ];
  const half = [
    bestLeastSquares(onHalf, clean),
    score('lmn-ipm', onHalf, 'squared-l2', 0.005),
    score('lad-ipm', onHalf, 'l1', 0.05),
  ];
  const fixed = (scores) => scores.map((value) => value.toFixed(2));
  console.log('PSNR in dB. Target: LMN gains 0.15 on least squares, and LAD 0.8 on LMN.\n');
  printTable(
    ['Noise on', 'Least squares', '`lmn-ipm`', '`lad-ipm`'],
    [
      ['all pixels', ...fixed(all), ''],
      ['half', ...fixed(half)],
    ],
  );
  return all[1] >= all[0] + 0.15 && half[1] >= half[0] + 0.15 && half[2] >= half[1] + 0.8;
}

function innerStepsAtStep20(problem) {
  const program = imageProgram(problem);
  const method = new InteriorPointMethod(program);
  for (let step = 1; step < 20; step++) method.step();
  const plain = { ...program, preconditioner: () => (x, out) => out.set(x) };
  return [[plain, 0], ...[0, 2, 3, 4].map((order) => [program, order])].map(([used, order]) => {
    const resumed = new InteriorPointMethod(used, order, method.save());
    resumed.step();
    return resumed.control.innerSteps - method.control.innerSteps;
  });
}

/** Tables 5.1 and 5.2. */
export function preconditionersCompared(camera) {
  const { everywhere, onHalf } = draws(camera);
  const [lad, lmn] = [problemOf(onHalf, 'l1', 0.05), problemOf(everywhere, 'squared-l2', 0.01)].map(
    innerStepsAtStep20,
  );
  console.log(
    'Inner steps in step 20, at most 2000. Target: a fall, threefold from Jacobi to order 3.\n',
  );
  printTable(
    ['Method', 'No preconditioner', 'Jacobi', 'Order 2', 'Order 3', 'Order 4'],
    [
      ['`lad-ipm`', ...lad],
      ['`lmn-ipm`', ...lmn],
    ],
  );
  const falls = (counts) => counts.every((count, k) => k === 0 || count < counts[k - 1]);
  return [lad, lmn].every((counts) => falls(counts) && 3 * counts[3] <= counts[1]);
}
