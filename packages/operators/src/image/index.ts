export type { ImageBoundary } from './band.js';
export { gaussianKernel, type BlurKernel } from './blur-kernel.js';
export { blurMap, blurStencil } from './blur-map.js';
export { differenceStencil } from './differences.js';
export { SpectralFilter } from './spectral-filter.js';
export { blurPower } from './spectrum.js';
export type { Stencil, StripMap } from './stencil.js';
export { StripWindow } from './strip-window.js';
export { Strips, type ImageShape } from './strips.js';
