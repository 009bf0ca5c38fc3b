// `proxfleet mri` beside BART, and the checks of its methods that are too slow to be tests.
import { join } from 'node:path';
import { readResult, solve } from '@proxfleet/jobs';
import { asComplex, phantom } from '@proxfleet/operators/internal';
import { announce, chosenCases } from '../cases.js';
import { cacheFolder } from '../folders.js';
import { proxfleet } from '../measure.js';
import { digits, printTable } from '../tables.js';
import { psnr } from '../mri/images.js';
import { instances } from '../mri/instances.js';
import { bartError, errorIn, pics, prepareScan, raceBart, raceOurs } from '../mri/race.js';

const WEIGHTS = [0.0003, 0.001, 0.002, 0.005, 0.01];
const OTHER_METHODS = ['split-bregman-sense', 'l1-spirit', 'l1-spirit-admm', 'fncr'];

const failures = [];

function verdict(holds, check) {
  if (!holds) failures.push(check);
  return holds ? 'met' : 'missed';
}

async function besideBart(name) {
  announce(name);
  const scan = await prepareScan(name);
  const { seconds, error: ours } = await raceOurs(scan);
  const { seconds: theirSeconds } = raceBart(scan);
  let best = { error: Infinity };
  for (const weight of WEIGHTS) {
    for (const steps of [50, 100]) {
      pics(scan, weight, steps);
      const error = await bartError(scan);
      if (error < best.error) best = { error, weight };
    }
  }
  return [
    name,
    digits(ours, 3),
    `${digits(best.error, 3)} (${best.weight})`,
    `${digits(ours / best.error, 3)}, ${verdict(ours <= 1.05 * best.error, `the error on ${name}`)}`,
    digits(seconds),
    digits(theirSeconds),
    `${digits(theirSeconds / seconds)}×`,
  ];
}

async function bartTable(names) {
  const rows = [];
  for (const name of names) rows.push(await besideBart(name));
  console.log("Default settings. The error must be within 5% of BART's at its best weight:\n");
  printTable(['Data', 'Error', "BART's (weight)", 'Ratio', 'Seconds', "BART's", 'Gain'], rows);
}

async function methods() {
  const folder = cacheFolder('mri-brain');
  const [{ truth }, out] = [await instances.brain(folder), join(folder, 'out')];
  const rows = [];
  for (const method of OTHER_METHODS) {
    const { result, seconds } = proxfleet([
      'mri',
      join(folder, 'k'),
      '--method',
      method,
      '--out',
      out,
    ]);
    const error = digits(await errorIn(out, truth), 3);
    rows.push([method, result.status, result.iterations, error, digits(seconds)]);
  }
  printTable(['On the brain', 'Status', 'Steps', 'Error', 'Seconds'], rows);
}

async function fncr() {
  const rows = [];
  for (const [side, rays, backward, least] of [
    [256, 60, 'sweep', 100],
    [256, 18, 'sweep', 100],
    [256, 12, 'sweep'],
    [128, 18, 'split-bregman', 80],
  ]) {
    const shape = [side, side];
    const { x, iterations } = await solve({
      kind: 'mri',
      kspace: { type: 'phantom', shape, coils: 1 },
      mask: { type: 'radial', rays },
      method: 'fncr',
      options: { backward },
    });
    const decibels = psnr(x, asComplex(phantom(shape)));
    const target = least && `${least}, ${verdict(decibels >= least, `fncr on ${rays} rays`)}`;
    rows.push([side, rays, backward, iterations, digits(decibels, 3), target ?? 'none']);
  }
  printTable(['`fncr`: side', 'Rays', 'Backward step', 'Steps', 'PSNR (dB)', 'Target'], rows);
}

async function volume() {
  const out = cacheFolder('mri-volume');
  const scan = ['mri', 'phantom', '--shape', '48,96,96', '--mask', 'poisson-disc:5', '--out', out];
  const rows = [];
  let first;
  for (const flags of ['--threads 1', '--threads 2', '--threads 1 --nodes 3']) {
    const { result } = proxfleet([...scan, ...flags.split(' ')]);
    const { x } = await readResult(out);
    first ??= x;
    const same = verdict(
      x.every((value, k) => value === first[k]),
      `the volume with ${flags}`,
    );
    rows.push([`\`${flags}\``, digits(result.seconds.solve), result.rounds, same]);
  }
  printTable(['48 × 96 × 96, 8 coils', 'Solving (s)', 'Rounds', 'The same bits'], rows);
}

export default async function mri(cases) {
  const others = { methods, fncr, volume };
  const known = [...Object.keys(instances), ...Object.keys(others)];
  const asked = chosenCases(cases, known);
  const compared = asked.filter((name) => name in instances);
  if (compared.length > 0) await bartTable(compared);
  for (const name of asked) await others[name]?.();
  if (failures.length > 0) throw new Error(`these missed their targets: ${failures.join('; ')}.`);
}
