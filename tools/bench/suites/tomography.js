// What a pass of PDFP costs beyond its operators' products, on total-variation tomography.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { writeArray } from '@proxfleet/formats';
import { gradient } from '@proxfleet/operators';
import { cacheFolder } from '../folders.js';
import { bestOfThree, proxfleet } from '../measure.js';
import { digits, printTable } from '../tables.js';
import { sinogram } from '../tomography/sinogram.js';

const SIDE = 256;
const [FEW, MANY] = [200, 1200];

/** Milliseconds for both products of every operator. */
function bareProducts(operators) {
  const vectors = operators.map((it) => [it.columns, it.rows].map((n) => new Float64Array(n)));
  const started = performance.now();
  for (let pass = 0; pass < FEW; pass++) {
    operators.forEach((operator, k) => {
      operator.apply(...vectors[k]);
      operator.applyAdjoint(vectors[k][1], vectors[k][0]);
    });
  }
  return (performance.now() - started) / FEW;
}

/** Milliseconds a pass, with its share of the certificates. A difference leaves the set-up out. */
function passTime(folder, threads) {
  const flags = ['--threads', threads, '--tol', 0, '--out', join(folder, 'out')];
  const [short, long] = [FEW, MANY].map((passes) =>
    bestOfThree(
      () => proxfleet(['solve', join(folder, 'job.json'), '--max-iter', passes, ...flags]).result,
      ({ seconds }) => seconds.solve,
    ),
  );
  const time = (1000 * (long.seconds.solve - short.seconds.solve)) / (MANY - FEW);
  return { time, partition: long.partition };
}

async function measure(views) {
  console.error(`Measuring ${views} views…`);
  const [folder, shape] = [cacheFolder(`tomography-${views}`), [SIDE, SIDE]];
  const { operator, data } = sinogram(SIDE, views, 0.2);
  await writeArray(join(folder, 'b.npy'), data);
  const radon = { type: 'radon', shape, angles: views };
  const terms = [
    { function: { type: 'squared-l2' }, operator: radon, target: 'b.npy' },
    { function: { type: 'isotropic', weight: 1 }, operator: { type: 'gradient', shape } },
    { set: { type: 'box', lower: 0, upper: 1 } },
  ];
  writeFileSync(join(folder, 'job.json'), JSON.stringify({ kind: 'composite', terms }));
  const bare = bestOfThree(() => bareProducts([operator, gradient(shape)]), Number);
  const [one, two] = [1, 2].map((threads) => passTime(folder, threads));
  return [
    views,
    digits(bare, 3),
    digits(one.time, 3),
    `${digits(one.time / bare, 3)}, ${one.time <= 1.3 * bare ? 'met' : 'missed'}`,
    `${digits(two.time, 3)} (${two.partition})`,
    `${digits(one.time / two.time, 3)}×`,
  ];
}

export default async function tomography(cases) {
  const rows = [];
  for (const views of cases.length > 0 ? cases.map(Number) : [50, 180])
    rows.push(await measure(views));
  console.log(`${SIDE} × ${SIDE} pixels. Target: a pass takes at most 1.3× its bare products.\n`);
  const header = ['Views', 'Bare products (ms)', 'Pass (ms)', 'Ratio', 'On two threads (ms)'];
  printTable([...header, 'Gain'], rows);
}
