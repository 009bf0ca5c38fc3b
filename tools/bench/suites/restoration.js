// Restoration beside scikit-image, the methods beside each other, and the papers' slow experiments.
import { join } from 'node:path';
import { readArray } from '@proxfleet/formats';
import { cacheFolder } from '../folders.js';
import { python } from '../measure.js';
import { stepRulesCompared } from '../restoration/cycles.js';
import { lossesCompared, preconditionersCompared } from '../restoration/interior.js';
import { methodsCompared } from '../restoration/methods.js';
import { quality } from '../restoration/quality.js';

/** Each prints a table, and gives whether it met its target. */
const PARTS = {
  quality,
  methods: methodsCompared,
  losses: lossesCompared,
  preconditioners: preconditionersCompared,
  cycles: stepRulesCompared,
};

export default async function restoration(cases) {
  const path = join(cacheFolder('restoration'), 'camera.npy');
  python(new URL('../restoration/camera.py', import.meta.url), [path]);
  const { values: camera } = await readArray({ path });
  const missed = [];
  for (const name of cases.length > 0 ? cases : Object.keys(PARTS)) {
    if (!PARTS[name]) throw new Error(`its cases are ${Object.keys(PARTS).join(', ')}.`);
    if (!(await PARTS[name](camera))) missed.push(name);
  }
  if (missed.length > 0) throw new Error(`it missed a target in ${missed.join(', ')}.`);
}
