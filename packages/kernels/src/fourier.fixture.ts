import { vector } from './calls.fixture.js';

const coin = (random) => random.uniform() < 0.5;
const entriesOf = (shape) => shape.reduce((product, size) => product * size, 1);

/** Up to four axes, of which one may be long enough to be transformed a line at a time. */
function randomAxes(random) {
  const rank = 1 + random.integer(4);
  const shape = Int32Array.from(
    { length: rank },
    () => 1 + random.integer([40, 20, 7, 4][rank - 1]),
  );
  if (coin(random)) shape[random.integer(rank)] = 1 + random.integer(260);
  const axes = Int32Array.from(shape.keys()).filter(() => random.uniform() < 0.7);
  return [shape, coin(random) ? axes : axes.reverse()];
}

function inAndOut(random, length) {
  const x = vector(random, length);
  return [x, coin(random) ? x : vector(random, length)];
}

function complex(random) {
  const [shape, axes] = randomAxes(random);
  return [shape, axes, coin(random), ...inAndOut(random, 2 * entriesOf(shape))];
}

function cosine(random) {
  const [shape, axes] = randomAxes(random);
  return [shape, axes, ...inAndOut(random, entriesOf(shape))];
}

function real(random) {
  const [shape, some] = randomAxes(random);
  const last = shape.length - 1;
  const half = shape.with(last, (shape[last] >> 1) + 1);
  const axes = Int32Array.from(new Set([...some, last]));
  return [shape, axes, vector(random, entriesOf(shape)), vector(random, 2 * entriesOf(half))];
}

function inverseReal(random) {
  const [shape, axes, x, spectrum] = real(random);
  // What the call leaves in the spectrum is undefined, so a property hides it from the comparison.
  const call = [shape, axes, spectrum, x];
  return Object.defineProperty(call, 2, { enumerable: false });
}

function wavelet(random) {
  const [shape, axes] = randomAxes(random);
  const filter = vector(random, 2 << random.integer(3)).map((tap) => tap / 2);
  const shifts = axes.map(() => random.integer(600) - 300);
  const plan = { shape, axes, filter, levels: 1 + random.integer(4), shifts };
  return [plan, ...inAndOut(random, entriesOf(shape))];
}

export const calls = {
  addFiltered(random) {
    const length = 2 * random.integer(40);
    return [vector(random, length), coin(random), vector(random, length), vector(random, length)];
  },
  fft: complex,
  inverseFft: complex,
  realFft: real,
  inverseRealFft: inverseReal,
  dct: cosine,
  inverseDct: cosine,
  wavelet,
  inverseWavelet: wavelet,
};
