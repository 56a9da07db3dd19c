/** Bytes as text. UTF-8, and UTF-16 with a byte-order mark, are read. No other encoding is guessed. */
import { isAscii, isUtf8, transcode } from 'node:buffer';
import { crc32 } from 'node:zlib';
import { BuildError } from '../errors/build-error.js';

/** `unknown` is text in some other encoding, or UTF-8 with a stray byte in it. */
export type Encoding = 'utf-8' | 'utf-8-bom' | 'utf-16' | 'unknown' | 'binary';

/** Whether a file is text is decided by this many bytes, so that a large asset need not be read for it. */
const HEAD_SIZE = 8192;

/**
 * In the string form of a binary file, a byte that is not printable is this plus its value: never valid text. The form begins
 * with a checksum, escaped likewise, so that wherever it has been it can be told from one that was edited.
 */
const ESCAPE = 0xdc00;
const CHECKSUM_SIZE = 4;

export function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.isBuffer(bytes) ? bytes : Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

function hasUtf16Mark(bytes: Uint8Array): boolean {
  return (bytes[0] === 0xff && bytes[1] === 0xfe) || (bytes[0] === 0xfe && bytes[1] === 0xff);
}

const isControl = (byte: number): boolean => byte < 9 || (byte > 13 && byte < 32 && byte !== 27);

/** Judges by the first `HEAD_SIZE` bytes. */
export function looksLikeText(bytes: Uint8Array): boolean {
  const head = asBuffer(bytes.length > HEAD_SIZE ? bytes.subarray(0, HEAD_SIZE) : bytes);
  if (hasUtf16Mark(head)) return head.length % 2 === 0 && !head.toString('utf16le').includes('\0');
  if (head.includes(0) || (head[0] === 0x25 && head.toString('latin1', 0, 5) === '%PDF-')) return false;
  let end = head.length;
  // The head may end in the middle of a character.
  if (end === HEAD_SIZE) while (end > HEAD_SIZE - 4 && (head[--end] as number) >> 6 === 2);
  return isUtf8(head.subarray(0, end)) || !head.some(isControl);
}

export function encodingOf(bytes: Uint8Array, isText = looksLikeText(bytes)): Encoding {
  if (!isText) return 'binary';
  if (hasUtf16Mark(bytes)) return 'utf-16';
  if (!isUtf8(bytes)) return 'unknown';
  return bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf ? 'utf-8-bom' : 'utf-8';
}

/** Node 20 decodes byte by byte from the first letter beyond ASCII on, which for a page takes twice as long as by way of UTF-16. */
const DECODES_SLOWLY = process.versions.node.startsWith('20.');

/** Of valid UTF-8. */
export function decodeUtf8(bytes: Buffer): string {
  const isQuick = !DECODES_SLOWLY || bytes.length < 1024 || bytes.length > 1 << 20 || isAscii(bytes);
  return isQuick ? bytes.toString() : transcode(bytes, 'utf8', 'utf16le').toString('utf16le');
}

/**
 * Different binary files give different strings. In an unknown encoding, what is not UTF-8 becomes U+FFFD: that does for
 * finding a line, and whoever may publish the text must throw `notUtf8` instead.
 */
export function decodeText(bytes: Uint8Array, encoding: Encoding = encodingOf(bytes)): string {
  const buffer = asBuffer(bytes);
  switch (encoding) {
    case 'utf-8':
      return decodeUtf8(buffer);
    case 'utf-8-bom':
    case 'unknown':
      return new TextDecoder().decode(buffer);
    case 'utf-16':
      return new TextDecoder(buffer[0] === 0xfe ? 'utf-16be' : 'utf-16le').decode(buffer);
    case 'binary': {
      const all = Buffer.concat([Buffer.alloc(CHECKSUM_SIZE), buffer]);
      all.writeUInt32LE(crc32(buffer));
      const units = Buffer.allocUnsafe(all.length * 2);
      for (let i = 0; i < all.length; i++) {
        const byte = all[i] as number;
        units.writeUInt16LE(i < CHECKSUM_SIZE || byte < 32 || byte > 126 ? ESCAPE + byte : byte, i * 2);
      }
      return units.toString('utf16le');
    }
  }
}

/** The error for text in an unknown encoding, at its first line that is not UTF-8. */
export function notUtf8(bytes: Uint8Array, path: string | undefined, wayOut = 'Save the file as UTF-8.'): BuildError {
  const lines = asBuffer(bytes)
    .toString('latin1')
    .split(/\r\n?|\n/);
  const line = lines.findIndex((each) => !isUtf8(Buffer.from(each, 'latin1'))) + 1;
  return new BuildError(`This line is not UTF-8. ${wayOut}`, { path, line });
}

/** The text of a file that is in no tree. `path` names it in the error for an unknown encoding. */
export function readText(bytes: Uint8Array, path: string): string {
  const encoding = encodingOf(bytes);
  if (encoding === 'unknown') throw notUtf8(bytes, path);
  return decodeText(bytes, encoding);
}

/** Whether `text` holds a part of the string form of a binary file. */
export function holdsBinary(text: string): boolean {
  return !text.isWellFormed() && /[\udc00-\udcff]{2}/u.test(text);
}

/** The bytes of a binary file, given its string form. Nothing if that was edited. */
export function bytesOfBinary(text: string): Buffer | undefined {
  const all = Buffer.from(text, 'latin1');
  const bytes = all.subarray(CHECKSUM_SIZE);
  return all.length >= CHECKSUM_SIZE && all.readUInt32LE() === crc32(bytes) ? bytes : undefined;
}
