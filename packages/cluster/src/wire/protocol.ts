import { MAX_THREADS } from '@proxfleet/jobs/internal';
import * as z from 'zod';

/**
 * The WebSocket subprotocol of every connection. Its number changes whenever two releases could
 * not share a solve.
 */
export const PROTOCOL = 'proxfleet.1';

/** The largest message to or from a coordinator. Files, checkpoints and results go by HTTP. */
export const MESSAGE_BYTES = 32 * 2 ** 20;

export const DEFAULT_PORT = 7470;
export const MOST_NODES = 1024;

export const count = z.int().nonnegative();
export const threadCount = z.int().min(1).max(MAX_THREADS);
export const identifier = z.string().regex(/^[0-9a-f]{12}$/, 'expected 12 hexadecimal digits');
export const sha256 = z.string().regex(/^[0-9a-f]{64}$/, 'expected a SHA-256 hash');
export const filePath = z.string().min(1).max(4096);

/** Text that others will see on a terminal, so with no control characters. */
export const label = z
  .string()
  .max(256)
  .transform((text) => text.replace(/\p{Cc}/gu, '\ufffd'));

export const errorRecord = z.object({
  code: z.enum(['input', 'environment', 'aborted', 'internal']),
  message: z.string(),
});

export const address = z.object({ host: z.string().max(255), port: z.int().min(1).max(65535) });
export type Address = z.infer<typeof address>;

/** A file that a job reads, with the hash of its bytes once someone has read them. */
export const inputFile = z.object({ path: filePath, hash: sha256.optional() });
export type InputFile = z.infer<typeof inputFile>;
