export { circulant } from './circulant.js';
export { coilMaps } from './coil-maps.js';
export { cyclicDifferences, differenceSpectrum } from './cyclic-differences.js';
export { poissonDisc, poissonDiscMask, radialMask } from './masks.js';
export { nufft } from './nufft.js';
export { phantom } from './phantom.js';
export {
  asComplex,
  boxPlaces,
  entriesIn,
  pickPairs,
  placePairs,
  placesOf,
  realPart,
  separable,
  stridesOf,
} from './places.js';
export { toeplitz, type Sampling } from './toeplitz.js';
