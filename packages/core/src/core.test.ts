import fc from 'fast-check';
import { expect, it } from 'vitest';
import { IndexMap, Random, suggestion } from './internal.js';

it('maps indices both ways, in any slice', () => {
  const property = fc.property(
    fc.array(fc.boolean()),
    fc.nat(12),
    fc.nat(12),
    (kept, from, count) => {
      const indices = [...kept.keys()].filter((index) => kept[index]);
      const map = new IndexMap(
        kept.length,
        indices.map((index) => [index, index + 1]),
      ).slice(from, from + count);
      const expected = indices.slice(from, from + count);
      expect(Array.from({ length: map.size }, (_, k) => map.toGlobal(k))).toEqual(expected);
      expect(kept.map((_, index) => map.toLocal(index))).toEqual(
        kept.map((_, index) => expected.indexOf(index)),
      );
    },
  );
  fc.assert(property);
});

it("draws MINSTD's stream, whose 10,000th value the C++ standard gives", () => {
  const random = new Random(1);
  for (let k = 1; k < 10000; k++) random.uniform();
  expect(Math.round(random.uniform() * 2147483647)).toBe(399268537);
});

it('suggests a near name and no far one', () => {
  expect(suggestion('lamda', ['alpha', 'lambda', 'lambdaRatio'])).toBe(' Did you mean "lambda"?');
  expect(suggestion('colour', ['alpha', 'lambda'])).toBe('');
});
