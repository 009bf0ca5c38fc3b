import { join } from 'node:path';
import { cacheFolder } from '../folders.js';
import { python } from '../measure.js';

const SEED = process.env.PROXFLEET_BENCH_SEED ?? '1';

/** `design` is a function of designs.py with its sizes, and `ratio` that of λ. */
const RECIPES = {
  wide: { design: ['autoregressive', 2000, 20_000, 0.6], planted: 200, ratio: 0.02 },
  tall: { design: ['autoregressive', 100_000, 500, 0.9], planted: 100, ratio: 0.001 },
  text: { design: ['text', 20_000, 1_000_000, 450], planted: 2000, ratio: 0.01 },
  coherent: { design: ['cosines', 1024, 4096], planted: 50, noise: 0, ratio: 1e-4 },
};
RECIPES['wide-by-rows'] = { ...RECIPES.wide, byRows: true };
RECIPES['text-by-rows'] = { ...RECIPES.text, byRows: true };

/** Makes an instance unless it is cached. */
export function lassoInstance(name, recipe = RECIPES[name]) {
  const folder = cacheFolder(`${name}-${SEED}`);
  const script = new URL('instances.py', import.meta.url);
  const facts = python(script, [folder, SEED, JSON.stringify(recipe)]);
  return { ...facts, folder, matrix: join(folder, facts.matrix), job: join(folder, 'job.json') };
}

/** The shape of kddb, with its rows, columns and nonzeros divided by `shrink`. */
export function scaleInstance(shrink) {
  const [rows, columns, entries] = [19e6, 30e6, 560e6].map((size) => Math.round(size / shrink));
  const recipe = { rows, columns, entries, planted: 2000, ratio: 0.1 };
  return lassoInstance(shrink === 1 ? 'scale' : `scale-by-${shrink}`, recipe);
}
