// A user's operator module: twice the identity. `?fail=K` makes the block holding row K throw.
const failing = Number(new URL(import.meta.url).searchParams.get('fail') ?? -1);
const size = 6;

function rowBlock(from, to) {
  let calls = 0;
  return {
    rows: to - from,
    columns: size,
    apply(x, out) {
      if (from <= failing && failing < to && ++calls > 1)
        throw new Error('The disk with my matrix is gone.');
      out.forEach((_, i) => (out[i] = 2 * x[from + i]));
    },
    applyAdjoint(y, out) {
      out.fill(0);
      y.forEach((value, i) => (out[from + i] = 2 * value));
    },
  };
}

export default { ...rowBlock(0, size), rowBlock };
