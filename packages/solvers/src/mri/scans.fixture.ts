// The papers' test problems, and methods run in this thread.
import { SoloCommunicator } from '@proxfleet/collectives/internal';
import { kernels } from '@proxfleet/kernels/internal';
import { boxPlaces, fourier, pickPairs, placesOf } from '@proxfleet/operators/internal';
import { drive } from '../driver/drive.js';
import { beginMri } from './reconstruct.js';
import { Volume } from './volume.js';

export const norm = (x) => Math.sqrt(kernels.dot(x, x));
export const error = (x, truth) => norm(x.map((value, k) => value - truth[k])) / norm(truth);
export const times = (factor, x) => x.map((value) => factor * value);

/** An n × n array from a function of the row and the column; with pairs, a complex one. */
export const square = (n, entry) =>
  Float64Array.from(
    Array.from({ length: n * n }, (_, k) => entry(Math.floor(k / n), k % n)).flat(),
  );

/** A mask that is stated with zero frequency at (0, 0). */
export const centredMask = (n, keeps) =>
  square(n, (i, j) => Number(keeps((i + n / 2) % n, (j + n / 2) % n)));

export function coilImages(maps, x) {
  const images = new Float64Array(maps.length);
  kernels.spreadCoils(maps, x, images);
  return images;
}

export function spectra(n, images) {
  const out = new Float64Array(images.length);
  const shape = [images.length / (2 * n * n), n, n];
  fourier(shape, { axes: [1, 2], centered: true }).apply(images, out);
  return out;
}

export function picked(places, whole) {
  const part = new Float64Array(2 * places.length);
  pickPairs(Int32Array.from(places), whole, part);
  return part;
}

export function cartesianScan(n, images, mask) {
  const coils = images.length / (2 * n * n);
  const places = Int32Array.from([...mask.keys()].filter((k) => mask[k]));
  const all = Array.from({ length: coils }, (_, c) => [...places].map((k) => c * n * n + k)).flat();
  const samples = picked(all, spectra(n, images));
  return { shape: [n, n], slices: 1, coils, pattern: { places }, samples };
}

/** The coil images of Weller, Ramani and Fessler's checks, and their central 16 × 16. */
export function spiritPhantom(n) {
  const coil = (theta) =>
    square(n, (i, j) => {
      const [p, q] = [(2 * i) / n - 1, (2 * j) / n - 1];
      const density =
        Number(p ** 2 / 0.7 + q ** 2 / 0.5 < 1) -
        0.6 * Number((p - 0.2) ** 2 + (q - 0.2) ** 2 < 0.06) +
        0.5 * Number(Math.abs(p + 0.35) < 0.2 && Math.abs(q + 0.1) < 0.3);
      const [cos, sin] = [Math.cos(theta), Math.sin(theta)];
      const size = density * Math.exp(-((p - cos) ** 2) - (q - sin) ** 2);
      return [Math.cos, Math.sin].map((f) => size * f(theta + p * sin - q * cos));
    });
  const images = Float64Array.from(
    [0, 1, 2, 3, 4, 5, 6, 7].flatMap((c) => [...coil((Math.PI * c) / 4)]),
  );
  const corner = boxPlaces([16, 16], [n, n])[0];
  const values = picked(placesOf([16, 16, 8], [n, 1, n * n], corner), spectra(n, images));
  return { images, calibration: { shape: [16, 16], values } };
}

const wholeRun = ({ slices, coils }) => [0, slices > 1 ? slices : coils];

export const volumeOf = (data) => new Volume(new SoloCommunicator(), data, wholeRun(data));

export const begin = (data, method, options = {}) =>
  beginMri(new SoloCommunicator(), data, { method, options, run: wholeRun(data) });

export function advance(iteration, steps) {
  for (let step = 0; step < steps; step++) iteration.step();
  return iteration;
}

export function reconstruct(data, method, options = {}, limits = {}) {
  const run = begin(data, method, options);
  const { x, ...outcome } = drive(run.iteration, new SoloCommunicator(), {
    tolerance: 0,
    ...limits,
  });
  return { ...outcome, ...run.conclude(x) };
}
