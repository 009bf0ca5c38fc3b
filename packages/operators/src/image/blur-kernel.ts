/** A point spread function, row by row. Its centre is at ⌊size/2⌋, as in SciPy's `ndimage.convolve`. */
export interface BlurKernel {
  height: number;
  width: number;
  values: Float64Array;
}

/** A sum of products of a column and a row. Each has odd length, and is flipped, ready to slide. */
type BlurTerms = { down: Float64Array; across: Float64Array }[];

/** Cut off at four deviations, as by SciPy's `gaussian_filter`. A deviation of 0 gives no blur. */
export function gaussianKernel(deviation: number): BlurKernel {
  const reach = Math.floor(4 * deviation + 0.5);
  const side = 2 * reach + 1;
  const bell = Array.from({ length: side }, (_, k) =>
    k === reach ? 1 : Math.exp(-0.5 * ((k - reach) / deviation) ** 2),
  );
  const total = bell.reduce((sum, value) => sum + value) ** 2;
  const values = new Float64Array(side * side).map(
    (_, k) => (bell[Math.floor(k / side)] * bell[k % side]) / total,
  );
  return { height: side, width: side, values };
}

/** The flipped kernel's rows, in the least odd-sized box about its centre that holds every nonzero. */
export function slidingRows({ height, width, values }: BlurKernel): Float64Array[] {
  const [middle, centre] = [height >> 1, width >> 1];
  let [down, across] = [0, 0];
  values.forEach((value, k) => {
    if (value === 0) return;
    down = Math.max(down, Math.abs(Math.floor(k / width) - middle));
    across = Math.max(across, Math.abs((k % width) - centre));
  });
  return Array.from({ length: 2 * down + 1 }, (_, i) =>
    Float64Array.from({ length: 2 * across + 1 }, (_, j) => {
      const [row, column] = [middle + down - i, centre + across - j];
      return row < height && column < width ? values[row * width + column] : 0;
    }),
  );
}

/** One term if the kernel is a product to within rounding; otherwise one for each distinct row. */
export function separate(rows: Float64Array[]): BlurTerms {
  const peaks = rows.map((row) => row.reduce((most, value) => Math.max(most, Math.abs(value)), 0));
  const peak = Math.max(...peaks);
  const across = rows[peaks.indexOf(peak)];
  const column = across.findIndex((value) => Math.abs(value) === peak);
  const down = Float64Array.from(rows, (row) => row[column] / across[column]);
  const fits = (row: Float64Array, i: number) =>
    row.every((value, j) => Math.abs(value - down[i] * across[j]) <= 1e-14 * peak);
  if (rows.every(fits)) return [{ down, across }];
  const keys = rows.map((row) => row.join());
  return rows
    .map((row, i) => ({ across: row, down: Float64Array.from(keys, (key) => +(key === keys[i])) }))
    .filter((_, i) => peaks[i] > 0 && keys.indexOf(keys[i]) === i);
}
