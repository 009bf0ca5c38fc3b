// ours.js MATRIX VECTOR REPEATS THREADS…: for each count of threads, the best seconds of Aᵀr, and
// the product's squared norm.
import { fileURLToPath } from 'node:url';
import { RankPool } from '@proxfleet/collectives/internal';
import { sharedArray } from '@proxfleet/core/internal';
import { readVector, scanMatrix } from '@proxfleet/formats/internal';

const [path, vector, repeats, ...counts] = process.argv.slice(2);
const matrix = await (await scanMatrix({ path })).load();
const r = sharedArray(Float64Array, matrix.rows);
r.set((await readVector({ path: vector })).values);

const pool = new RankPool(fileURLToPath(new URL('product-rank.js', import.meta.url)));
const timings = [];
for (const threads of counts.map(Number)) {
  const { results } = await pool.run(
    { matrix, r, repeats: Number(repeats) },
    { threads: [threads] },
  );
  const square = results.reduce((sum, rank) => sum + rank.square, 0);
  timings.push({ seconds: results[0].seconds, square });
}
await pool.close();
console.log(JSON.stringify(timings));
