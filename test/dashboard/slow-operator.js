// Twice the identity, with a block of rows that rests for 100 ms in each product.
import doubling from '../own-operator.js';

const pillow = new Int32Array(new SharedArrayBuffer(4));

function rowBlock(from, to) {
  const block = doubling.rowBlock(from, to);
  if (from === 0) return block;
  return {
    ...block,
    apply(x, out) {
      Atomics.wait(pillow, 0, 0, 100);
      block.apply(x, out);
    },
  };
}

export default { ...doubling, rowBlock };
