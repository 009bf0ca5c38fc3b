import { expect, it } from 'vitest';
import { collectOption } from './flag-values.js';

it.each([
  ['1e-3', 0.001],
  ['false', false],
  ['a=b', 'a=b'],
  ['[1, 2]', [1, 2]],
  ['[[0],["a"]]', [[0], ['a']]],
])('reads the option value %s', (text, value) => {
  expect(collectOption(`key=${text}`, { earlier: 1 })).toEqual({ earlier: 1, key: value });
});

it('refuses a list that is not JSON', () => {
  expect(() => collectOption('key=[1,')).toThrow(/must be JSON/);
});
