import { compressedMatrix } from '../arrays/indexed.js';
import { product, type Stored } from '../arrays/stored.js';
import { withCursor } from '../bytes/cursor.js';
import { interleaved, precisionOf, type NumberType } from '../bytes/numbers.js';
import type { VariableFacts } from '../files/variables.js';
import { checkShape } from '../limits.js';
import { refusal } from '../refusal.js';
import type { Elements, Part } from './elements.js';

/** MATLAB stores doubles in the narrowest type that holds them, and each part in its own. */
async function readValues(
  from: Elements,
  complex: boolean,
  typeFor?: (length: number) => NumberType | undefined,
) {
  const real = await from.part(!complex, typeFor);
  if (!complex) return { ...real, precision: precisionOf(real.type) };
  const imaginary = await from.part(true);
  if (imaginary.count !== real.count) throw from.damaged('its two parts differ in length');
  const precision = precisionOf(real.type) === 8 ? 8 : precisionOf(imaginary.type);
  return { count: real.count, precision, numbers: interleaved(real.numbers, imaginary.numbers) };
}

function lastOf({ numbers, count }: Part, signal?: AbortSignal): Promise<number> {
  return withCursor(numbers, signal, async (cursor) => {
    await cursor.skipTo(count - 1);
    return (await cursor.expect(1))[0];
  });
}

/** The array whose data elements come next. */
export async function v5Array(
  from: Elements,
  { shape, type, sparse, complex }: VariableFacts,
  signal?: AbortSignal,
): Promise<Stored> {
  const { name } = from.bytes;
  checkShape(name, shape, sparse);
  if (!sparse) {
    const { count, precision, numbers } = await readValues(from, complex);
    if (count !== product(shape))
      throw refusal(name, `${product(shape)} entries are declared, and it holds ${count}.`);
    return { name, shape, complex, precision, layout: 'column-major', numbers };
  }
  const indices = await from.part(false);
  const pointers = await from.part(false);
  if (shape.length !== 2 || pointers.count !== shape[1] + 1)
    throw from.damaged('the column pointers do not match the shape');
  // MATLAB gives each logical value one byte, even where the tag says that they are doubles.
  const stored = type === 'logical' ? await lastOf(pointers, signal) : 0;
  const values = await readValues(from, complex, (length) =>
    length < 8 * stored ? 'uint8' : undefined,
  );
  const entries = Math.min(indices.count, values.count);
  return compressedMatrix(
    { name, shape, complex, precision: values.precision, layout: 'csc', entries },
    { pointers: pointers.numbers, indices: indices.numbers, values: values.numbers },
    signal,
  );
}
