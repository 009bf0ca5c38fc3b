import type { Result } from '@proxfleet/jobs';
import * as z from 'zod';
import { decode, encode } from './codec.js';

const stored = z.object({ version: z.literal(1), result: z.looseObject({}) });

/** A result as it travels, and as the state folder keeps it. The coordinator has its history. */
export function encodeResult(result: Result): Buffer {
  return encode({ version: 1, result: { ...result, history: undefined } });
}

export function decodeResult(bytes: Uint8Array): Result {
  return decode(bytes, stored, 'The stored result').result as unknown as Result;
}
