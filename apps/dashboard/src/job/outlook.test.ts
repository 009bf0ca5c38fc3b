import { expect, it } from 'vitest';
import { outlookOf } from './outlook.js';

/** Ten seconds at a hundred iterations a second. */
const curve = (certificateAt, staged) =>
  Array.from({ length: 101 }, (_, k) => {
    return { iterations: 10 * k, seconds: k / 10, certificate: certificateAt(k / 10), staged };
  });
const falling = curve((seconds) => 10 ** (-seconds / 5));
const flat = curve((seconds) => 2 + Math.cos(10 * Math.PI * seconds));
const stage = { label: 'path', fraction: 0.25 };

it.each([
  ['a decade in five seconds, with four to go', falling, {}, 'tolerance', 20],
  ['a time limit that comes first', falling, { timeLimit: 13 }, 'limit', 3],
  ['a time limit that comes later', falling, { timeLimit: 100 }, 'tolerance', 20],
  ['an iteration limit', flat, { maxIterations: 1500 }, 'limit', 5],
  ['a quarter of the stages', curve(() => 1, true), { stage }, 'stages', 30],
  ['a certificate that only swings', flat, {}, 'flat'],
  ['a fixed schedule', falling, { tolerance: null }, 'unknown'],
  ['a run that has just begun', falling.slice(0, 5), {}, 'unknown'],
])('estimates the time left from %s', (_, samples, goal, basis, seconds) => {
  expect(outlookOf(samples, { tolerance: 1e-6, ...goal })).toEqual({
    basis,
    seconds: seconds && expect.closeTo(seconds, 6),
  });
});
