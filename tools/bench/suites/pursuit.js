// Basis pursuit: a million unknowns, the work that each method needs, and the papers' recovery rates.
import { printTable } from '../tables.js';
import { irlsClaims, nonconvexClaims } from '../pursuit/claims.js';
import { amplitudes, cosines, gaussian, relativeError } from '../pursuit/instances.js';
import { million } from '../pursuit/million.js';
import { recover } from '../pursuit/recover.js';

const DRAWS = 5;
const PROBLEMS = {
  Sparse: (seed) => cosines(256, 2048, 25, { seed }),
  Noisy: (seed) => cosines(256, 2048, 25, { seed, σ: 1e-3 }),
  '100 dB': (seed) => cosines(256, 2048, 75, { seed, amplitude: amplitudes.spanning(100) }),
  Crowded: (seed) => gaussian(100, 256, 45, { seed }),
  Dense: (seed) => gaussian(100, 256, 90, { seed }),
};
const METHODS = {
  l1: ['dr-ipm', 'fippp', 'cg-irls'],
  lp: ['fippp', 'ippp', 'pcm-lp', 'pcm-log', 'cg-irls'],
  scad: ['pcm-scad', 'pla-scad'],
  log: ['pcm-log'],
};

function counts() {
  const failures = [];
  const cell = (method, type, [name, instanceOf]) => {
    const runs = Array.from({ length: DRAWS }, (_, k) => {
      const instance = instanceOf(k + 1);
      const { status, products, x } = recover(instance, { method, penalty: { type } });
      if (status !== 'converged') failures.push(`${method} with ${type} on ${name}: ${status}`);
      return { products, recovered: relativeError(x, instance.truth) <= 0.05 };
    });
    const { products } = runs.sort((a, b) => a.products - b.products)[DRAWS >> 1];
    return `${products} (${runs.filter(({ recovered }) => recovered).length})`;
  };
  const row = (method, type) => {
    console.error(`Counting for ${method} with ${type}…`);
    return [type, method, ...Object.entries(PROBLEMS).map((it) => cell(method, type, it))];
  };
  const rows = Object.entries(METHODS).flatMap(([type, ids]) => ids.map((id) => row(id, type)));
  console.log(`Median products to converge in ${DRAWS} draws (and draws recovered to 5%).\n`);
  printTable(['Penalty', 'Method', ...Object.keys(PROBLEMS)], rows);
  return failures;
}

function claims() {
  const all = [...nonconvexClaims, ...irlsClaims].map((it) => ({ ...it, found: it.count() }));
  const rows = all.map(({ name, found, needed, draws }) => [name, `${found} of ${draws}`, needed]);
  printTable(['Check', 'Recovered', 'Needed'], rows);
  return all.filter(({ found, needed }) => found < needed).map(({ name }) => name);
}

const CASES = { million, counts, claims };

export default async function pursuit(cases) {
  const failures = [];
  for (const name of cases.length > 0 ? cases : Object.keys(CASES)) {
    if (!CASES[name]) throw new Error(`its cases are ${Object.keys(CASES).join(', ')}.`);
    failures.push(...(await CASES[name]()));
  }
  if (failures.length > 0) throw new Error(`these fell short: ${failures.join('; ')}.`);
}
