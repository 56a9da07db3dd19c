import { isAscii, isUtf8, transcode } from 'node:buffer';
import { crc32 } from 'node:zlib';
import {
  declaringUtf8,
  decodeAs,
  decodeLegacy,
  type EncodingWarning,
  isUnicode,
  legacyWarning,
  lineOf,
} from './code-pages.js';

/** `windows-1252` stands for all text that is not Unicode; `decodeText` finds out what it is. */
export type Encoding = 'utf-8' | 'utf-8-bom' | 'utf-16' | 'windows-1252' | 'binary';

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
  if (!isUtf8(bytes)) return 'windows-1252';
  return bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf ? 'utf-8-bom' : 'utf-8';
}

/** Node 20 decodes byte by byte from the first letter beyond ASCII on, which for a page takes twice as long as by way of UTF-16. */
const DECODES_SLOWLY = process.versions.node.startsWith('20.');

/** Of valid UTF-8. */
export function decodeUtf8(bytes: Buffer): string {
  const isQuick = !DECODES_SLOWLY || bytes.length < 1024 || bytes.length > 1 << 20 || isAscii(bytes);
  return isQuick ? bytes.toString() : transcode(bytes, 'utf8', 'utf16le').toString('utf16le');
}

/** Decodes text as people save it. Different binary files give different strings. */
export function decodeText(bytes: Uint8Array, encoding: Encoding = encodingOf(bytes)): string {
  const buffer = asBuffer(bytes);
  switch (encoding) {
    case 'utf-8':
      return decodeUtf8(buffer);
    case 'utf-8-bom':
      return buffer.toString('utf8', 3);
    case 'utf-16': {
      const units = Buffer.from(buffer.subarray(2, buffer.length & ~1));
      return (buffer[0] === 0xfe ? units.swap16() : units).toString('utf16le');
    }
    case 'windows-1252':
      return decodeLegacy(buffer);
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

/** The warning for a file whose encoding is `windows-1252`. Its line counts from the start of `bytes`. */
export const encodingWarning = (bytes: Uint8Array): EncodingWarning => legacyWarning(asBuffer(bytes));

/**
 * The file at `path`, from a folder that was saved in the code page `encoding`, as UTF-8. One that is not text, or is
 * Unicode already, keeps its bytes.
 */
export function toUtf8(
  path: string,
  bytes: Uint8Array,
  encoding: string,
): { bytes: Buffer; warning?: EncodingWarning } {
  const buffer = asBuffer(bytes);
  if (encoding === 'utf-8' || hasUtf16Mark(buffer)) return { bytes: buffer };
  // Without its mark, UTF-16 looks like a binary file until it is decoded.
  const isWide = encoding.startsWith('utf-16');
  if (isWide ? looksLikeText(buffer) && isUtf8(buffer) : !looksLikeText(buffer) || isUnicode(buffer))
    return { bytes: buffer };
  const text = decodeAs(buffer, encoding);
  if (isWide && /[^\P{Cc}\s]|\ufffd/u.test(text)) return { bytes: buffer };
  const converted = Buffer.from(declaringUtf8(path, text));
  const lost = text.indexOf('\ufffd');
  if (lost < 0) return { bytes: converted };
  const message = `This line has a byte that means nothing in ${encoding}. It was read as "\ufffd".`;
  return { bytes: converted, warning: { message, line: lineOf(text, lost) } };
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
