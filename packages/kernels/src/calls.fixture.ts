import { twin } from './twin.js';

export const vector = (random, length) => Float64Array.from({ length }, () => random.normal());
const sparseVector = (random, length) =>
  vector(random, length).map((x) => (random.uniform() < 0.5 ? x : 0));
const coin = (random) => random.uniform() < 0.5;
const maybe = (random, value) => (coin(random) ? value : undefined);
const choose = (random, bound) =>
  Int32Array.from({ length: bound && random.integer(60) }, () => random.integer(bound));
const penalty = (random) => ({
  l1: random.uniform(),
  ridge: coin(random) ? 0 : 0.3,
  positive: coin(random),
});

/** A window on a larger matrix, in either precision. Sizes straddle the kernels' tiles and bands. */
export function randomLines(
  random,
  count = random.integer(40),
  length = random.integer(420),
  sparse = coin(random),
) {
  const type = coin(random) ? Float32Array : Float64Array;
  if (!sparse) {
    const [offset, stride] = [random.integer(5), length + random.integer(5)];
    return {
      count,
      length,
      values: type.from(vector(random, offset + count * stride)),
      offset,
      stride,
    };
  }
  const first = random.integer(9);
  const [starts, ends, indices] = [new Uint32Array(count), new Uint32Array(count), []];
  for (let k = 0; k < count; k++) {
    const density = random.uniform() ** 3;
    starts[k] = indices.push(-1);
    for (let i = 0; i < length; i++) if (random.uniform() < density) indices.push(first + i);
    ends[k] = indices.length;
  }
  const values = type.from(vector(random, indices.length));
  return { count, length, values, indices: Int32Array.from(indices), starts, ends, first };
}

/** Many short lines with no gaps between them, and now and then one that fills several batches. */
function shortLines(random) {
  const [count, length] = [random.integer(700), 4500];
  const pointers = new Uint32Array(count + 1);
  const indices = [];
  for (let k = 0; k < count; k++) {
    const size = random.uniform() < 0.002 ? length : random.integer(1 + random.integer(40));
    const first = random.integer(length - size + 1);
    for (let i = 0; i < size; i++) indices.push(first + i);
    pointers[k + 1] = indices.length;
  }
  const values = (coin(random) ? Float32Array : Float64Array).from(vector(random, indices.length));
  const [starts, ends] = [pointers.subarray(0, count), pointers.subarray(1)];
  return { count, length, values, indices: Int32Array.from(indices), starts, ends, first: 0 };
}

const anyLines = (random) => (random.uniform() < 0.3 ? shortLines(random) : randomLines(random));

function adjustment(random, columns, rows) {
  return {
    means: maybe(
      random,
      vector(random, columns).map((mean) => mean / 100),
    ),
    scales: maybe(random, vector(random, columns)),
    mask: maybe(
      random,
      vector(random, rows).map((x) => Number(x < 1)),
    ),
  };
}

function semidefinite(random, size = 1 + random.integer(80)) {
  const matrix = { values: new Float64Array(size * (size + 3)), stride: size + 3, size };
  const all = Int32Array.from({ length: size }, (_, k) => k);
  twin.gramRows(
    randomLines(random, size, 50, false),
    false,
    all,
    {},
    0,
    size,
    matrix.values,
    matrix.stride,
  );
  twin.mirrorRows(matrix, 0, size);
  return matrix;
}

function factored(random) {
  const [factor, , matrix, shifts, select] = calls.choleskyExtend(random);
  twin.choleskyExtend(factor, 0, matrix, shifts, select);
  return factor;
}

const vectors = (random, count, length = random.integer(100)) =>
  Array.from({ length: count }, () => vector(random, length));

/** For each kernel, a maker of valid random arguments. */
export const calls = {
  dot: (random) => vectors(random, 2),
  sum: (random) => vectors(random, 1),
  axpy: (random) => [random.normal(), ...vectors(random, 2)],
  multiply: (random) => vectors(random, 3),
  addConstant: (random) => [random.normal(), ...vectors(random, 1)],
  shrink: (random) => [penalty(random), ...vectors(random, 2)],
  combine(random) {
    const [x, y, out] = vectors(random, 3);
    return [random.normal(), x, random.normal(), y, out];
  },
  differences(random) {
    const shape = Int32Array.from({ length: 1 + random.integer(3) }, () => 1 + random.integer(11));
    const pixels = shape.reduce((product, size) => product * size);
    const slabs = shape[0] - random.integer(2);
    const field = vector(random, (shape.length * pixels * slabs) / shape[0]);
    return [shape, vector(random, pixels), field];
  },
  differencesAdjoint: (random) => calls.differences(random),
  sumShifts: (random) => [
    Int32Array.from({ length: 5 }, () => random.integer(200) - 100),
    ...[5, random.integer(2500), random.integer(2500)].map((length) => vector(random, length)),
  ],
  gather(random) {
    const places = choose(random, 31).map((place) => place - 1);
    return [places, vector(random, 30), vector(random, places.length)];
  },
  scatter: (random) => calls.gather(random),
  radon(random) {
    const [width, height, bins, count] = [20, 9, 15, 5].map((most) => 1 + random.integer(most));
    const beams = { width, bins, views: vector(random, 3 * count) };
    return [beams, vector(random, width * height), vector(random, bins * count)];
  },
  radonAdjoint: (random) => calls.radon(random),
  clip(random) {
    const [x, out] = vectors(random, 2);
    const lower = vector(random, coin(random) ? 1 : x.length);
    return [lower, lower.map((bound) => bound + random.uniform()), x, out];
  },
  shrinkRuns(random) {
    const size = 1 + random.integer(5);
    const x = sparseVector(random, size * random.integer(40));
    return [size, random.integer(3), x, coin(random) ? x : x.slice()];
  },
  denoiseLine(random) {
    const [steps, x, out] = vectors(random, 3);
    const work = new Float64Array(8 * x.length);
    return [random.uniform(), steps.map(Math.exp), x, out, work];
  },
  largestMagnitude: (random) => vectors(random, 1),
  inverseRoots(random) {
    const [x, out] = vectors(random, 2);
    return [x.map((value) => Math.round(value)), out];
  },
  findNonzeros: (random) => [
    sparseVector(random, random.integer(100)),
    new Int32Array(random.integer(60)),
  ],
  dotLines(random) {
    const lines = anyLines(random);
    const select = maybe(random, choose(random, lines.count));
    return [
      lines,
      vector(random, lines.length),
      vector(random, select?.length ?? lines.count),
      select,
    ];
  },
  addLines(random) {
    const [lines, out, factors, select] = calls.dotLines(random);
    return [lines, sparseVector(random, factors.length), out, select];
  },
  columnMoments(random) {
    const [lines, across] = [anyLines(random), coin(random)];
    const [rows, columns] = across ? [lines.count, lines.length] : [lines.length, lines.count];
    const [counts, sums, squares, products] = vectors(random, 4, columns);
    const out = { counts, sums: maybe(random, sums), squares, products };
    const v = maybe(random, vector(random, rows));
    return [lines, across, adjustment(random, columns, rows), out, v];
  },
  copyColumns(random) {
    const lines = randomLines(random);
    const across = !lines.indices && coin(random);
    const [rows, columns] = across ? [lines.count, lines.length] : [lines.length, lines.count];
    const select = maybe(random, choose(random, columns));
    const count = select?.length ?? columns;
    const shelf = {
      values: new (coin(random) ? Float32Array : Float64Array)(count * rows + 3),
      indices: new Int32Array(count * rows + 3),
      cursors: Uint32Array.from({ length: count }, (_, k) => (count - 1 - k) * rows + 3),
      first: random.integer(9),
    };
    return [lines, across, select, adjustment(random, count, rows), shelf];
  },
  transposeSparse(random) {
    const lines = randomLines(random, undefined, undefined, true);
    return [lines, new Uint32Array(lines.length + 1), lines.indices.slice(), lines.values.slice()];
  },
  gramRows(random) {
    const many = random.uniform() < 0.1;
    const lines = many ? randomLines(random, 20, 20) : randomLines(random);
    const across = !lines.indices && coin(random);
    const [rows, columns] = across ? [lines.count, lines.length] : [lines.length, lines.count];
    const select = many
      ? Int32Array.from({ length: 330 }, () => random.integer(20))
      : choose(random, columns);
    const [from, stride] = [random.integer(select.length), select.length + 1];
    const out = vector(random, select.length * stride);
    return [
      lines,
      across,
      select,
      adjustment(random, select.length, rows),
      from,
      select.length,
      out,
      stride,
    ];
  },
  mirrorRows(random) {
    const size = random.integer(50);
    return [{ values: vector(random, size * 50), stride: 50, size }, random.integer(size), size];
  },
  keepRows(random) {
    const matrix = semidefinite(random);
    return [
      matrix,
      Int32Array.from({ length: matrix.size }, (_, k) => k).filter(() => coin(random)),
    ];
  },
  choleskyExtend(random) {
    const matrix = semidefinite(random);
    const shifts = vector(random, matrix.size).map((x) => 1 + x * x);
    const select = Int32Array.from(shifts.keys());
    random.shuffle(select);
    const factor = { ...matrix, values: new Float64Array(matrix.values.length) };
    const from = random.integer(matrix.size);
    twin.choleskyExtend({ ...factor, size: from }, 0, matrix, shifts, select);
    return [factor, from, matrix, shifts, select];
  },
  choleskySolve(random) {
    const factor = factored(random);
    return [factor, vector(random, factor.size)];
  },
  choleskyRemove(random) {
    const factor = factored(random);
    return [factor, random.integer(factor.size)];
  },
  optimality(random) {
    const [gradient, weights] = vectors(random, 2);
    const x = sparseVector(random, gradient.length);
    return [
      penalty(random),
      x,
      gradient,
      maybe(random, weights.map(Math.abs)),
      new Float64Array(7),
    ];
  },
  visitOrder(random) {
    const x = sparseVector(random, random.integer(300));
    return [x, coin(random), random.integer(2 ** 30), new Int32Array(x.length)];
  },
  confineMove(random) {
    const [x, move] = [sparseVector(random, 77), sparseVector(random, 77)];
    return [x, coin(random), move, vector(random, 77)];
  },
  penaltySlopes: (random) => [penalty(random), sparseVector(random, 77), vector(random, 77)],
  staleGradients(random) {
    const [gradient, doubts] = vectors(random, 2);
    const weights = sparseVector(random, gradient.length).map(Math.abs);
    const small = doubts.map((doubt) => Math.abs(doubt) / 10);
    const out = new Int32Array(gradient.length);
    const entries = gradient.map(() => random.integer(40));
    const drift = { factor: random.uniform(), length: 0.04, peak: 0.01 };
    return [penalty(random), drift, gradient, small, weights, entries, out];
  },
  strongestZeros(random) {
    // Rounded, so that there are ties.
    const [gradient, weights] = vectors(random, 2, 300).map((v) => v.map((x) => Math.round(2 * x)));
    const x = sparseVector(random, 300);
    return [
      penalty(random),
      x,
      gradient,
      weights.map(Math.abs),
      random.uniform(),
      new Int32Array(random.integer(60)),
    ];
  },
  sweepColumns(random) {
    const lines = randomLines(random);
    const select = choose(random, lines.count);
    const squares = vector(random, select.length).map((x) => (x < 1 ? 2000 : 0));
    const adjust = adjustment(random, select.length, lines.length);
    const order = maybe(random, choose(random, select.length));
    return [
      lines,
      select,
      adjust,
      squares,
      vector(random, select.length),
      penalty(random),
      order,
      sparseVector(random, select.length),
      vector(random, lines.length),
    ];
  },
  sweepGram(random) {
    const gram = semidefinite(random);
    return [
      gram,
      vector(random, gram.size),
      penalty(random),
      maybe(random, choose(random, gram.size)),
      ...vectors(random, 2, gram.size),
    ];
  },
};
