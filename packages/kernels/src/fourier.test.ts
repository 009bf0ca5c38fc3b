import { Random } from '@proxfleet/core/internal';
import { describe, expect, it } from 'vitest';
import { availableBackends, kernelsOf } from './backend.js';
import { vector } from './calls.fixture.js';

const FIRST = Int32Array.of(0);

// Every radix, primes on both sides of the switch to a convolution, and lengths that are split.
const SIZES = [
  ...Array.from({ length: 36 }, (_, k) => k + 1),
  ...[49, 64, 97, 121, 127, 128, 168, 180, 211, 230, 256, 320, 422, 509, 1001, 1024, 2018],
];
const LONG = [8192, 10_007, 19_683, 20_014, 65_536, 100_000];

/** All the entries of a short transform, and some of a long one. */
function probes(size) {
  if (size <= 256) return Array.from({ length: size }, (_, k) => k);
  const random = new Random(size);
  const ends = [0, 1, size >> 1, (size >> 1) + 1, size - 1];
  return [...ends, ...Array.from({ length: 5 }, () => random.integer(size))];
}

function dftEntry(x, k, origin) {
  const size = x.length / 2;
  let [re, im] = [0, 0];
  for (let j = 0; j < size; j++) {
    const angle = (-2 * Math.PI * (((j - origin) * (k - origin)) % size)) / size;
    re += x[2 * j] * Math.cos(angle) - x[2 * j + 1] * Math.sin(angle);
    im += x[2 * j] * Math.sin(angle) + x[2 * j + 1] * Math.cos(angle);
  }
  return [re / Math.sqrt(size), im / Math.sqrt(size)];
}

function dctEntry(x, k) {
  const size = x.length;
  const angle = (j) => (Math.PI * ((k * (2 * j + 1)) % (4 * size))) / (2 * size);
  const sum = x.reduce((total, value, j) => total + value * Math.cos(angle(j)), 0);
  return sum * Math.sqrt((k === 0 ? 1 : 2) / size);
}

function expectClose(actual, expected, size) {
  const error = expected.reduce((most, value, i) => Math.max(most, Math.abs(value - actual[i])), 0);
  expect(error, `at the length ${size}`).toBeLessThan(2e-13);
}

const cases = [...SIZES, ...LONG].map((size) => {
  const [complex, real] = [vector(new Random(size), 2 * size), vector(new Random(size), size)];
  const widened = complex.map((_, i) => (i % 2 ? 0 : real[i / 2]));
  const at = probes(size);
  const low = at.filter((k) => k <= size / 2);
  return {
    ...{ size, shape: Int32Array.of(size), complex, real, at, low },
    spectra: [0, size >> 1].map((origin) => at.flatMap((k) => dftEntry(complex, k, origin))),
    halfSpectrum: low.flatMap((k) => dftEntry(widened, k, 0)),
    cosines: at.map((k) => dctEntry(real, k)),
  };
});

const pairsAt = (values, places) => places.flatMap((k) => [values[2 * k], values[2 * k + 1]]);
const dirty = (length) => new Float64Array(length).fill(NaN);

describe.each(availableBackends())('%s', (level) => {
  const kernels = kernelsOf(level);

  it.each([false, true])('has the DFT of its definition, centered %s', (centered) => {
    for (const { size, shape, complex, at, spectra } of cases) {
      const out = dirty(2 * size);
      kernels.fft(shape, FIRST, centered, complex, out);
      expectClose(pairsAt(out, at), spectra[Number(centered)], size);
      kernels.inverseFft(shape, FIRST, centered, out, out);
      expectClose(out, complex, size);
    }
  });

  it('has the first half of the DFT of a real line', () => {
    for (const { size, shape, real, low, halfSpectrum } of cases) {
      const [spectrum, back] = [dirty(2 * ((size >> 1) + 1)), dirty(size)];
      kernels.realFft(shape, FIRST, real, spectrum);
      expectClose(pairsAt(spectrum, low), halfSpectrum, size);
      kernels.inverseRealFft(shape, FIRST, spectrum, back);
      expectClose(back, real, size);
    }
  });

  it('has the DCT of its definition', () => {
    for (const { size, shape, real, at, cosines } of cases) {
      const out = dirty(size);
      kernels.dct(shape, FIRST, real, out);
      const found = at.map((k) => out[k]);
      expectClose(found, cosines, size);
      kernels.inverseDct(shape, FIRST, out, out);
      expectClose(out, real, size);
    }
  });

  it('refuses wrong lengths, shapes and axes', () => {
    const [shape, both] = [Int32Array.of(2, 3), Int32Array.of(0, 1)];
    const plan = { shape, axes: both, filter: Float64Array.of(1, 1), levels: 1, shifts: both };
    const huge = Int32Array.of(2 ** 16, 2 ** 16, 2 ** 16, 2 ** 16);
    const wrong = [
      () => kernels.fft(shape, both, false, dirty(6), dirty(6)),
      () => kernels.inverseFft(shape, both, false, dirty(12), dirty(10)),
      () => kernels.fft(shape, Int32Array.of(2), false, dirty(12), dirty(12)),
      () => kernels.fft(shape, Int32Array.of(1, 1), false, dirty(12), dirty(12)),
      () => kernels.dct(Int32Array.of(-2, -3), both, dirty(6), dirty(6)),
      () => kernels.dct(huge, both, dirty(0), dirty(0)),
      () => kernels.inverseDct(shape, both, dirty(6), dirty(5)),
      () => kernels.realFft(shape, both, dirty(6), dirty(12)),
      () => kernels.realFft(shape, FIRST, dirty(6), dirty(8)),
      () => kernels.inverseRealFft(shape, both, dirty(8), dirty(4)),
      () => kernels.addFiltered(dirty(3), false, dirty(3), dirty(3)),
      () => kernels.addFiltered(dirty(4), false, dirty(4), dirty(2)),
      () => kernels.wavelet(plan, dirty(6), dirty(5)),
      () => kernels.wavelet({ ...plan, shifts: FIRST }, dirty(6), dirty(6)),
      () => kernels.wavelet({ ...plan, levels: 0 }, dirty(6), dirty(6)),
      () => kernels.inverseWavelet({ ...plan, filter: dirty(3) }, dirty(6), dirty(6)),
    ];
    for (const call of wrong) expect(call, String(call)).toThrow(RangeError);
  });
});
