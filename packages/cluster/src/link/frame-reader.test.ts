import fc from 'fast-check';
import { expect, it } from 'vitest';
import { Sender } from 'ws';
import { FrameReader } from './frame-reader.js';

const frames = fc.record({
  opcode: fc.constantFrom(1, 2, 2, 2),
  length: fc.constantFrom(0, 1, 125, 126, 32767, 32768, 65535, 65536, 100_000),
  mask: fc.constantFrom(undefined, 0, 7),
});

/** A frame as ws writes it. */
function framed({ opcode, length, mask }, seed) {
  const body = Buffer.alloc(length, `${seed} frames`);
  const generateMask = (key) => key.fill(mask);
  const options = { fin: true, opcode, mask: mask !== undefined, maskBuffer: Buffer.alloc(4) };
  const bytes = Buffer.concat(Sender.frame(Buffer.from(body), { ...options, generateMask }));
  return { body, bytes, clear: opcode === 2 && !mask };
}

it('places clear binary frames and passes all others on, however the stream is cut', () => {
  const cuts = fc.array(fc.constantFrom(1, 3, 1000, 40_000, 1e6), { minLength: 1 });
  const property = fc.property(fc.array(frames), cuts, fc.boolean(), (shapes, sizes, inPlace) => {
    const sent = shapes.map(framed);
    const [placed, passed] = [[], []];
    let place;
    const reader = new FrameReader({
      begin: (length) => (place = Buffer.alloc(length)),
      end: () => placed.push(Buffer.from(place)),
      pass: (bytes) => passed.push(bytes),
    });
    const stream = Buffer.concat(sent.map(({ bytes }) => bytes));
    for (let at = 0, k = 0; at < stream.length; k++) {
      const offered = stream.subarray(at, at + [...sizes, 5000][k % (sizes.length + 1)]);
      const count = inPlace ? offered.copy(reader.room()) : offered.length;
      if (inPlace) reader.filled(count);
      else reader.take(offered);
      at += count;
    }
    const clear = sent.filter(({ clear }) => clear);
    expect(placed.map((body, k) => body.equals(clear[k].body))).toEqual(clear.map(() => true));
    const others = sent.filter(({ clear }) => !clear).map(({ bytes }) => bytes);
    expect(Buffer.concat(passed).equals(Buffer.concat(others))).toBe(true);
  });
  fc.assert(property, { numRuns: 100 });
});
