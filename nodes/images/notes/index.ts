/**
 * Takes the position out of a photo without decoding it. EXIF and XMP look the same in every format, so they are found by
 * their own first bytes and erased in place. Nothing moves, so the offsets in the file stay right, and previews and second
 * pictures within it are covered too. Only what a format compresses or guards by a checksum needs more.
 */
import { brotliDecompressSync, crc32, inflateSync } from 'node:zlib';
import { boxesOf, type Chunk, chunksOf, isPng } from '../containers.js';
import { eraseExif } from './exif.js';
import { eraseTexts } from './texts.js';

const LIMIT = { maxOutputLength: 64 * 2 ** 20 };

function erased(bytes: Buffer, camera: boolean): Buffer {
  const copy = Buffer.from(bytes);
  eraseExif(copy, camera);
  eraseTexts(copy, camera);
  return copy;
}

/** Notes that cannot be unpacked may hold anything. */
function tells(unpack: () => Buffer, camera: boolean): boolean {
  try {
    const notes = unpack();
    return !erased(notes, camera).equals(notes);
  } catch {
    return true;
  }
}

function textIn({ name, data }: Chunk, keyword: string): Buffer {
  const rest = data.subarray(keyword.length + 1);
  const start = name === 'iTXt' ? rest.indexOf(0, rest.indexOf(0, 2) + 1) + 1 : Number(name === 'zTXt');
  const isPacked = name === 'zTXt' || (name === 'iTXt' && rest[0] === 1);
  const text = isPacked ? inflateSync(rest.subarray(start), LIMIT) : rest.subarray(start);
  if (!keyword.startsWith('Raw profile type')) return text;
  // ImageMagick writes a name, a length, and then lines of hexadecimal digits.
  return Buffer.from(text.toString('latin1').replace(/^\s*\S+\s+\d+|\s/g, ''), 'hex');
}

function plainChunk(chunk: Chunk, camera: boolean): Buffer[] {
  const { name, data, whole } = chunk;
  if (/^exif$/i.test(name)) {
    const plain = erased(whole, camera);
    if (!plain.equals(whole)) plain.writeUInt32BE(crc32(plain.subarray(4, -4)), plain.length - 4);
    return [plain];
  }
  if (!/^(tEXt|zTXt|iTXt)$/.test(name)) return [whole];
  const keyword = data.toString('latin1', 0, data.indexOf(0));
  return /GPS|latitude|longitude/i.test(keyword) || tells(() => textIn(chunk, keyword), camera) ? [] : [whole];
}

function plainPng(png: Buffer, camera: boolean): Buffer {
  const chunks = chunksOf(png);
  const end = chunks.reduce((sum, { whole }) => sum + whole.length, 8);
  const kept = chunks.flatMap((chunk) => plainChunk(chunk, camera));
  return Buffer.concat([png.subarray(0, 8), ...kept, erased(png.subarray(end), camera)]);
}

/** The same file without the place where it was taken, and with `camera` without what tells of the camera. */
export function withoutNotes(bytes: Buffer, camera: boolean): Buffer {
  if (isPng(bytes)) return plainPng(bytes, camera);
  const plain = erased(bytes, camera);
  // JPEG XL packs its notes with Brotli. Readers pass over a box named "free".
  if (plain.toString('latin1', 4, 8) === 'JXL ')
    for (const { name, data, whole } of boxesOf(plain))
      if (name === 'brob' && tells(() => brotliDecompressSync(data.subarray(4), LIMIT), camera))
        whole.fill(0, 8).write('free', 4);
  return plain;
}
