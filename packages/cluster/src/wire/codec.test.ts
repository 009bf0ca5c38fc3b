import fc from 'fast-check';
import { expect, it } from 'vitest';
import * as z from 'zod';
import { fromClient } from './client-messages.js';
import { decode, encode } from './codec.js';
import { fromWorker } from './worker-messages.js';

it('keeps typed arrays, shared ones included, and numbers that JSON would lose', () => {
  const shared = new Float64Array(new SharedArrayBuffer(32), 8, 2).fill(1.5);
  const value = { shared, indices: Int32Array.of(-1, 7), bounds: [-Infinity, NaN, 5e-324] };
  expect(decode(encode(value), z.unknown(), 'It')).toEqual({
    ...value,
    shared: Float64Array.of(1.5, 1.5),
  });
});

it('meets any bytes with an input error, and reads the next message as usual', () => {
  const good = { request: 1, question: { type: 'overview' } };
  const lengths = [0xdd, 0xdf, 0xc6, 0xdb, 0xc9].map((type) => [
    Uint8Array.of(type, 255, 255, 255, 255),
  ]);
  const nested = [new Uint8Array(1e6).fill(0x91)];
  const property = fc.property(fc.uint8Array(), (bytes) => {
    for (const schema of [fromClient, fromWorker]) {
      expect(() => decode(bytes, schema, 'It')).toThrow(expect.objectContaining({ code: 'input' }));
    }
    expect(decode(encode(good), fromClient, 'It')).toEqual(good);
  });
  fc.assert(property, { numRuns: 500, examples: [...lengths, nested] });
});
