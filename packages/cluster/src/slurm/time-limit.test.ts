import { expect, it } from 'vitest';
import { secondsOf } from './time-limit.js';

it.each([
  ['90', 5400],
  ['2:30', 150],
  ['1:02:03', 3723],
  ['1-2', 93_600],
  ['1-2:03', 93_780],
  ['1-2:03:04', 93_784],
  ['0', Infinity],
  ['UNLIMITED', Infinity],
])('reads %s as sbatch(1) does', (time, seconds) => {
  expect(secondsOf(time)).toBe(seconds);
});
