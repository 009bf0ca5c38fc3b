import fc from 'fast-check';
import { expect, it } from 'vitest';
import { Recorder } from './recorder.js';
import { Sampler } from './sampler.js';
import { thinSamples } from './thinning.js';

const sampleAt = (iterations, certificate = 1, seconds = iterations / 100) => {
  return { iterations, seconds, objective: 1, certificate };
};

it('keeps a million iterations small, with their ends, their spread and a sudden fall', () => {
  const [sampler, recorder] = [new Sampler(), new Recorder()];
  const valueAt = (k) => 10 ** (-k / 1e6 - (k > 600_000 ? 5 : 0));
  let sent = 0;
  for (let k = 0; k <= 1e6; k++) {
    const certificate = { kind: 'residual', value: valueAt(k) };
    sampler.offer({ objective: k ? 1 : Infinity, certificate }, k, k / 1000);
    if (k % 100 > 0) continue;
    const samples = sampler.take();
    sent += samples.length;
    recorder.record(0, { samples, ranks: [] });
    if (k % 1000 === 0) recorder.mark('checkpoint');
  }
  const { samples, marks } = recorder.history;
  const widest = (list) =>
    Math.max(...list.slice(1).map((it, k) => it.iterations - list[k].iterations));
  expect(sent).toBeLessThan(11_000);
  expect(JSON.stringify(recorder.history).length).toBeLessThan(100_000);
  expect(samples[0]).toMatchObject({ iterations: 0, objective: null });
  expect(samples.at(-1).iterations).toBe(1e6);
  expect(widest(samples)).toBeLessThan(15_000);
  expect(widest(marks)).toBeLessThan(50_000);
  expect(samples.find(({ certificate }) => certificate < 1e-3).iterations).toBe(600_100);
  for (const { iterations, certificate } of samples) expect(certificate).toBe(valueAt(iterations));
});

it('thins any curve to the count asked for, and keeps its ends', () => {
  const certificate = fc.option(fc.double({ min: 0, noNaN: true, noDefaultInfinity: true }));
  const curve = fc.array(fc.tuple(fc.nat(), certificate), { minLength: 2, size: 'large' });
  fc.assert(
    fc.property(curve, fc.integer({ min: 3, max: 30 }), (points, most) => {
      const samples = points.map(([iterations, value], k) => sampleAt(iterations, value, k));
      const kept = thinSamples(samples, most);
      expect(kept.length).toBeLessThanOrEqual(most);
      expect([kept[0], kept.at(-1)]).toEqual([samples[0], samples.at(-1)]);
    }),
  );
});

it('keeps the straggler of a hundred nodes, and the median of all their ranks', () => {
  const recorder = new Recorder();
  for (let node = 0; node < 100; node++) {
    const ranks = Array.from({ length: 64 }, (_, thread) => {
      const rank = 64 * node + thread;
      return { rank, node, computing: rank === 4000 ? 1e5 : rank, waiting: 0 };
    });
    recorder.record(node, { samples: [], ranks });
  }
  const { ranks, typicalComputing } = recorder.history;
  expect(ranks).toHaveLength(64);
  expect(ranks.map(({ rank }) => rank)).toEqual(expect.arrayContaining([0, 4000]));
  expect(typicalComputing).toBe(3199);
});

it('goes on from a stored history, and never back in time', () => {
  const first = new Recorder();
  first.record(0, { samples: [sampleAt(0), sampleAt(500)], ranks: [] });
  const second = new Recorder(JSON.parse(JSON.stringify(first.history)));
  second.mark('recovery');
  second.record(0, { samples: [sampleAt(400), sampleAt(600)], ranks: [] });
  expect(second.history.samples.map(({ seconds }) => seconds)).toEqual([0, 5, 5, 6]);
  expect(second.history.marks).toEqual([{ event: 'recovery', iterations: 500, seconds: 5 }]);
});
