import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { availableBackends, kernelsOf } from './backend.js';
import { twin } from './twin.js';

function records(kernels, text, marks = ',.', room = text.length + 1) {
  const [values, ends, totals] = [
    new Float64Array(room),
    new Int32Array(room),
    new Int32Array(3 * room),
  ];
  const words = new Int32Array(room);
  const count = kernels.splitRecords(
    Buffer.from(text),
    ...Buffer.from(marks),
    values,
    ends,
    words,
    totals,
  );
  const cells = count && totals[3 * count - 3];
  return {
    values: [...values.subarray(0, cells)],
    ends: [...ends.subarray(0, cells)],
    words: [...words.subarray(0, cells)],
    totals: [...totals.subarray(0, 3 * count)],
  };
}

function libsvm(kernels, text, room = text.length + 1) {
  const [labels, rows, stop] = [
    new Float64Array(room),
    new Int32Array(2 * room),
    new Int32Array(2),
  ];
  const [values, indices] = [new Float64Array(room), new Int32Array(room)];
  const count = kernels.splitLibsvm(Buffer.from(text), labels, rows, values, indices, stop);
  const size = count && rows[2 * count - 2];
  const parts = [
    labels.subarray(0, count),
    rows.subarray(0, 2 * count),
    indices.subarray(0, size),
    values.subarray(0, size),
    stop,
  ];
  return parts.map((part) => [...part]);
}

const digits = (most) =>
  fc.string({ unit: fc.constantFrom(...'0123456789'), maxLength: most, size: 'max' });
const decimals = fc
  .tuple(
    fc.constantFrom('', '-', '+'),
    digits(12),
    digits(14),
    fc.oneof(fc.integer({ min: -30, max: 30 }), fc.integer({ min: -340, max: 320 })),
  )
  .map(([sign, whole, fraction, exponent]) => `${sign}${whole}.${fraction || 0}e${exponent}`);
/** Halfway between two doubles, and a last digit to either side, in at most 19 digits. */
const ties = fc
  .tuple(fc.bigInt(2n ** 52n, 2n ** 53n), fc.integer({ min: 0, max: 3 }), fc.bigInt(-1n, 1n))
  .map(
    ([whole, places, nudge]) => `${(2n * whole + 1n) * 5n ** BigInt(places) + nudge}e-${places}`,
  );
const soup = (...units) =>
  fc.string({ unit: fc.constantFrom(...units), maxLength: 40, size: 'max' });

describe.each(availableBackends())('%s', (level) => {
  const kernels = kernelsOf(level);

  it('rounds every number as JavaScript does', () => {
    const printed = fc.double({ noNaN: true, noDefaultInfinity: true }).map(String);
    const hard = [
      '2.2250738585072011e-308',
      '1e23',
      '8.5e-324',
      '-0',
      '0e999999999999999999999',
      '1e400',
      `0.${'0'.repeat(400)}1e401`,
      '18446744073709551616',
      '9999999999999999999e27',
    ];
    fc.assert(
      fc.property(fc.array(fc.oneof(decimals, ties, printed), { minLength: 100 }), (texts) => {
        expect(records(kernels, texts.join(',')).values).toEqual(texts.map(Number));
        const commas = texts.join(';').replaceAll('.', ',');
        expect(records(kernels, commas, ';,').values).toEqual(texts.map(Number));
      }),
      { numRuns: 25, examples: [[hard]] },
    );
  });

  it('splits quoted, padded and empty cells at every kind of line end', () => {
    expect(records(kernels, '1,"2", 3 ,\r\n"a,\n""b",4x\r.5\n"open')).toEqual({
      values: [1, 2, 3, NaN, NaN, NaN, 0.5],
      ends: [1, 5, 9, 10, 20, 23, 26],
      words: [0, 0, 0, 1, 2, 3, 0],
      totals: [4, 12, 1, 6, 24, 3, 7, 27, 4],
    });
    expect(records(kernels, '  1 \t 2  \n', ' .').values).toEqual([1, 2]);
  });

  it('gives one word to cells that are spelled alike, for the first 1,000 spellings', () => {
    const spellings = Array.from({ length: 1200 }, (_, k) => `w${k}`);
    const numbered = spellings.map((_, k) => (k < 1000 ? k + 1 : 0));
    const { words } = records(kernels, `${spellings}\n${spellings.toReversed()}`);
    expect(words).toEqual([...numbered, ...numbered.toReversed()]);
  });

  it('splits LIBSVM lines, and stops at a bad token', () => {
    expect(libsvm(kernels, '# c\n+1 qid:7 3:.5 1:2 # d\n-1\n4:1\n1 2:nan')).toEqual([
      [1, -1, NaN],
      [2, 1, 2, 2, 3, 3],
      [3, 1, 4],
      [0.5, 2, 1],
      [35, 4],
    ]);
  });

  it('refuses outputs that are too short', () => {
    expect(() => records(kernels, '1,2,3', ',.', 2)).toThrow(RangeError);
    expect(() => libsvm(kernels, '1 1:1 2:1 3:1', 2)).toThrow(RangeError);
    expect(() => libsvm(kernels, '1\n1\n1', 2)).toThrow(RangeError);
  });

  it('splits in the background, and rejects what it would throw', async () => {
    const [values, places] = [new Float64Array(2), (length) => new Int32Array(length)];
    const split = (text, ends = places(2)) =>
      kernels.splitRecordsInBackground(
        Buffer.from(text),
        44,
        46,
        values,
        ends,
        ends.slice(),
        places(6),
      );
    expect([await split('1.5\n-2'), ...values]).toEqual([2, 1.5, -2]);
    await expect(split('1,2,3')).rejects.toThrow(RangeError);
    await expect(split('1', places(1))).rejects.toThrow(RangeError);
    const outputs = [new Float64Array(1), places(2), values, places(2), places(2)];
    const rows = await kernels.splitLibsvmInBackground(Buffer.from('7 1:3 2:4'), ...outputs);
    expect([rows, ...outputs[0], ...values]).toEqual([1, 7, 3, 4]);
  });

  if (level === 'typescript') return;

  it('matches its twin on any text', () => {
    const marks = fc.constantFrom(',.', ';,', ',,', ' .', '\t.');
    fc.assert(
      fc.property(soup(...'12.,;e-+" \t\n\rx%', '12345678'), marks, (text, mark) => {
        expect(records(kernels, text, mark)).toEqual(records(twin, text, mark));
      }),
      { numRuns: 600 },
    );
    fc.assert(
      fc.property(soup(...'1.e- \t\n\r#:', ' 2:3', ' 2:3', 'qid:', '2147483648'), (text) => {
        expect(libsvm(kernels, text)).toEqual(libsvm(twin, text));
      }),
      { numRuns: 600 },
    );
  });
});
