import { chooseMethod, parseOptions } from '../method.js';
import type { MriData } from './data.js';
import type { MriMethod } from './method.js';
import { fncr } from './methods/fncr.js';
import { l1SpiritAdmm } from './methods/l1-spirit-admm.js';
import { l1Spirit } from './methods/l1-spirit.js';
import { splitBregmanSense } from './methods/split-bregman-sense.js';
import { waveletSense } from './methods/wavelet-sense.js';

/** `auto` takes the first, which gave the best pictures of measured data and refuses nothing. */
export const mriMethods: readonly MriMethod[] = [
  waveletSense,
  splitBregmanSense,
  l1Spirit,
  l1SpiritAdmm,
  fncr,
];

/** The method named, with its checked options. A bad pairing fails here, before any work. */
export function chooseMriMethod(data: MriData, id: string, given: Record<string, unknown>) {
  const refusal = (method: MriMethod) =>
    method.refuses(data, parseOptions(method, method.id === id ? given : {}));
  const method = chooseMethod('mri', mriMethods, refusal, id);
  return { method, options: parseOptions(method, given) };
}
