import { ProxfleetError } from '@proxfleet/core';
import { Packr } from 'msgpackr';
import type { z } from 'zod';

// Without records, every message stands alone. `moreTypes` keeps typed arrays what they are.
const packer = new Packr({ useRecords: false, moreTypes: true, variableMapSize: true });

export function encode(value: unknown): Buffer {
  return packer.pack(value);
}

/** Reads bytes from another process, or from disk. `what` names them in an error. */
export function decode<T>(bytes: Uint8Array, schema: z.ZodType<T>, what: string): T {
  let value: unknown;
  try {
    value = packer.unpack(bytes);
  } catch (cause) {
    throw new ProxfleetError('input', `${what} is not MessagePack.`, { cause });
  }
  return check(value, schema, what);
}

export function check<T>(value: unknown, schema: z.ZodType<T>, what: string): T {
  const parsed = schema.safeParse(value);
  if (parsed.success) return parsed.data;
  const [{ path, message }] = parsed.error.issues;
  const place = path.length > 0 ? ` at ${path.join('.')}` : '';
  throw new ProxfleetError('input', `${what} is malformed${place}: ${message}`);
}
