// Recovery counts that NumPy prototypes of the methods reached, with room for other random draws.
import { amplitudes, cosines, gaussian, largestError, relativeError } from './instances.js';
import { recover, regress } from './recover.js';

const lp = { type: 'lp' };

/** A run succeeds if it converges within `steps` to an error of at most `bound`. */
function claim(name, instanceOf, job, goal) {
  const { bound, steps, needed, draws, slow, error = largestError } = goal;
  const solve = job.lambdaRatio ? regress : recover;
  const succeeds = (seed) => {
    const instance = instanceOf(seed);
    const { status, x } = solve(instance, { ...job, maxIter: steps });
    return status === 'converged' && error(x, instance.truth) <= bound;
  };
  const count = () =>
    Array.from({ length: draws }, (_, k) => succeeds(k + 1)).filter(Boolean).length;
  return { name: `${job.method}, ${name}`, needed, draws, slow, count };
}

const G = (nonzeros, signal) => (seed) => gaussian(64, 512, nonzeros, { seed, ...signal });
export const T = (size, nonzeros, decibels, σ) => (seed) =>
  cosines(size / 8, size, nonzeros, { seed, σ, amplitude: amplitudes.spanning(decibels) });

const quadratic = { method: 'qa-scad', penalty: { type: 'scad' }, lambdaRatio: 5e-4 };

/** Those of Teixeira (2014). */
export const nonconvexClaims = [
  claim('5 of 512 over 20 dB', G(5, { amplitude: amplitudes.spanning(20) }), quadratic, {
    bound: 1e-6,
    steps: 150,
    needed: 19,
    draws: 20,
  }),
  claim('9 of 512', G(9), quadratic, { bound: 1e-3, needed: 22, draws: 30 }),
  ...[0, 1e-4].map((σ) =>
    claim(
      `11 of 512, σ = ${σ}`,
      G(11, { σ }),
      { method: 'pla-scad', penalty: { type: 'scad' } },
      { bound: 1e-3, needed: 17, draws: 20, slow: σ > 0 },
    ),
  ),
  ...['lp', 'log', 'scad'].map((type) =>
    claim(
      '120 of 4,096, σ = 1e-4',
      T(4096, 120, 20, 1e-4),
      { method: `pcm-${type}`, penalty: { type } },
      { bound: 0.01, needed: 3, draws: 4 },
    ),
  ),
  ...[
    [20, 283, 0, { bound: 1e-6, needed: 9, draws: 10 }],
    [20, 283, 1e-4, { bound: 5e-3, needed: 9, draws: 10, slow: true }],
    [40, 390, 0, { bound: 1e-6, needed: 2, draws: 3 }],
    [100, 600, 0, { bound: 1e-3, needed: 2, draws: 3, slow: true }],
  ].map(([decibels, nonzeros, σ, goal]) =>
    claim(
      `${nonzeros} of 8,192 over ${decibels} dB, σ = ${σ}`,
      T(8192, nonzeros, decibels, σ),
      { method: 'fippp', penalty: lp },
      { ...goal, steps: 2500 },
    ),
  ),
];

/** That of Fornasier, Peter, Rauhut and Worm (2016), Fig. 4. */
export const irlsClaims = [80, 160, 240, 280].map((nonzeros) =>
  claim(
    `${nonzeros} of 2,000 with p = 0.8`,
    (seed) => cosines(800, 2000, nonzeros, { seed }),
    {
      method: 'cg-irls',
      penalty: { ...lp, p: 0.8 },
      options: { sparsity: Math.round(1.1 * nonzeros), cap: 66 },
    },
    { bound: 1e-4, steps: 200, needed: 8, draws: 10, error: relativeError },
  ),
);
