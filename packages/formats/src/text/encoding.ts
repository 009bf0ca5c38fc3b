import { isUtf8 } from 'node:buffer';
import { TextDecoder } from 'node:util';
import { head, type Bytes } from '../bytes/bytes.js';

/** Bytes 0x80 to 0x9f. Several Node releases decode Windows-1252 as Latin-1, which lacks them. */
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

/** UTF-8 where the bytes are valid as that, and otherwise Windows-1252. */
export function decodeNarrow(bytes: Buffer, start = 0, end = bytes.length): string {
  const text = bytes.toString('utf8', start, end);
  if (!text.includes('\ufffd') || isUtf8(bytes.subarray(start, end))) return text;
  return bytes
    .toString('latin1', start, end)
    .replace(/[\x80-\x9f]/g, (letter) => WINDOWS_1252[letter.charCodeAt(0) - 0x80]);
}

/** A decoder if the text is UTF-16: by its mark, or by the zero halves of its ASCII letters. */
function wideDecoder(start: Uint8Array): TextDecoder | undefined {
  if (start[0] === 0xff && start[1] === 0xfe) return new TextDecoder('utf-16le');
  if (start[0] === 0xfe && start[1] === 0xff) return new TextDecoder('utf-16be');
  const sample = start.subarray(0, 256);
  const zeros = [0, 0];
  sample.forEach((byte, at) => (zeros[at % 2] += Number(byte === 0)));
  if (Math.max(...zeros) <= sample.length / 4 || Math.min(...zeros) > sample.length / 32)
    return undefined;
  return new TextDecoder(zeros[1] > zeros[0] ? 'utf-16le' : 'utf-16be');
}

/** The text of a small file in UTF-8, UTF-16 or Windows-1252, without its byte-order mark. */
export function decodeText(bytes: Uint8Array): string {
  const text = wideDecoder(bytes)?.decode(bytes) ?? decodeNarrow(Buffer.from(bytes));
  return text.replace(/^(\ufeff|ï»¿)+/, '');
}

/** The same text with no byte-order mark, in an encoding whose ASCII letters are single bytes. */
export async function narrowText(bytes: Bytes, signal?: AbortSignal): Promise<Bytes> {
  const start = await head(bytes, 256, signal);
  const mark = /^(ï»¿)*/.exec(start.toString('latin1'))?.[0].length ?? 0;
  async function* pieces(signal?: AbortSignal): AsyncGenerator<Uint8Array> {
    const decoder = wideDecoder(start);
    let skip = mark;
    for await (const piece of bytes.pieces(signal)) {
      yield decoder ? Buffer.from(decoder.decode(piece, { stream: true })) : piece.subarray(skip);
      skip = Math.max(0, skip - piece.length);
    }
    if (decoder) yield Buffer.from(decoder.decode());
  }
  return { name: bytes.name, size: 2 * bytes.size, seekable: false, pieces };
}
