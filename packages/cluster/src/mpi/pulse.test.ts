import { expect, it, onTestFinished, vi } from 'vitest';
import { Pulse } from './pulse.js';

it('finds a process that falls silent, but not one that is still loading or has finished', () => {
  vi.useFakeTimers();
  onTestFinished(() => vi.useRealTimers());
  const [dead, losses] = [new Set(), []];
  const pulses = [0, 1, 2].map((node) => {
    const notify = (beat, peer) => dead.has(node) || pulses[peer].hear(beat);
    return new Pulse({ node, nodes: 3, notify }, (lost) => losses.push({ node, lost }));
  });
  for (const pulse of pulses) {
    pulse.start();
    vi.advanceTimersByTime(100_000);
  }
  pulses[1].stop();
  vi.advanceTimersByTime(100_000);
  dead.add(2);
  vi.advanceTimersByTime(28_000);
  expect(losses).toEqual([]);
  vi.advanceTimersByTime(100_000);
  expect(losses).toEqual([{ node: 0, lost: 2 }]);
});
