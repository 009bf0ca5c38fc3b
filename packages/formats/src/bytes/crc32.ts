import zlib from 'node:zlib';

const TABLE = Uint32Array.from({ length: 256 }, (_, byte) => {
  let remainder = byte;
  for (let bit = 0; bit < 8; bit++)
    remainder = (remainder >>> 1) ^ (remainder & 1 ? 0xedb88320 : 0);
  return remainder;
});

/** The checksum of ZIP and PNG, continued from `previous`. */
export function crc32(bytes: Uint8Array, previous = 0): number {
  if (bytes.length === 0) return previous;
  // Node has its own from 20.15 on.
  if (typeof zlib.crc32 === 'function') return zlib.crc32(bytes, previous);
  let remainder = ~previous;
  for (const byte of bytes) remainder = (remainder >>> 8) ^ TABLE[(remainder ^ byte) & 255];
  return ~remainder >>> 0;
}
