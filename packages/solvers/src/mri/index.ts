export { chooseMriMethod } from './choice.js';
export type { Calibration, MriData } from './data.js';
export { MIXER_BYTES } from './mixers.js';
export { beginMri } from './reconstruct.js';
