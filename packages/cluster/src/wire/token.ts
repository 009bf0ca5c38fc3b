import { createHash, randomBytes, timingSafeEqual } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { ProxfleetError } from '@proxfleet/core';

export function newSecret(): string {
  return randomBytes(32).toString('hex');
}

export function newIdentifier(): string {
  return randomBytes(6).toString('hex');
}

/** Hashing first makes the time independent of both lengths too. */
export function sameSecret(given: string, expected: string): boolean {
  const digest = (text: string) => createHash('sha256').update(text).digest();
  return timingSafeEqual(digest(given), digest(expected));
}

/** A token travels in a header, so it is one word of printable ASCII. */
export function checkToken(token: string, origin = 'The token'): string {
  if (/^[!-~]{1,1024}$/.test(token)) return token;
  const rule = 'must be 1 to 1024 printable ASCII characters, with no spaces';
  throw new ProxfleetError('input', `${origin} ${rule}.`);
}

/** The token in `file`, or else in `PROXFLEET_TOKEN`. */
export function findToken(file?: string): string | undefined {
  if (file === undefined) {
    const token = process.env.PROXFLEET_TOKEN?.trim();
    return token ? checkToken(token, 'PROXFLEET_TOKEN') : undefined;
  }
  let bytes: Buffer;
  try {
    bytes = readFileSync(file);
  } catch (cause) {
    const reason = (cause as NodeJS.ErrnoException).code;
    throw new ProxfleetError('input', `Cannot read the token file ${file} (${reason}).`, { cause });
  }
  // PowerShell's redirection writes UTF-16. Trimming drops a byte-order mark too.
  const text = bytes.toString(bytes[0] === 0xff && bytes[1] === 0xfe ? 'utf16le' : 'utf8');
  return checkToken(text.trim(), `The token in ${file}`);
}
