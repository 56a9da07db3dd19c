/** What sharp does not tell of an image file without decoding it. */

/** A part of a PNG, or a box of a JPEG XL. Both buffers are views of the file. */
export interface Chunk {
  name: string;
  data: Buffer;
  whole: Buffer;
}

const JPEG_END = 0xd9;

/** Where the next marker is. Within pixel data, 0xff comes only before 0 or a restart marker. */
function markerFrom(jpeg: Buffer, from: number): number {
  for (let at = jpeg.indexOf(0xff, from); at >= 0; at = jpeg.indexOf(0xff, at + 1)) {
    const next = jpeg[at + 1] ?? 0;
    if (next !== 0 && next !== 0xff && (next < 0xd0 || next > 0xd7)) return at;
  }
  return -1;
}

function hasJpegEnd(jpeg: Buffer): boolean {
  let at = markerFrom(jpeg, 2);
  while (at >= 0 && jpeg[at + 1] !== JPEG_END)
    at = at + 4 > jpeg.length ? -1 : markerFrom(jpeg, at + 2 + jpeg.readUInt16BE(at + 2));
  return at >= 0;
}

export const isPng = (bytes: Buffer): boolean => bytes.toString('latin1', 0, 4) === '\x89PNG';

/** The chunks of a PNG that are there whole. */
export function chunksOf(png: Buffer): Chunk[] {
  const chunks: Chunk[] = [];
  for (let at = 8; at + 12 <= png.length && chunks.at(-1)?.name !== 'IEND'; ) {
    const end = at + 12 + png.readUInt32BE(at);
    if (end > png.length) break;
    const whole = png.subarray(at, end);
    chunks.push({ name: whole.toString('latin1', 4, 8), data: whole.subarray(8, -4), whole });
    at = end;
  }
  return chunks;
}

export function boxesOf(file: Buffer): Chunk[] {
  const boxes: Chunk[] = [];
  for (let at = 0; at + 16 <= file.length; ) {
    // A size of 0 means the rest of the file, and 1 that the size follows the name.
    const stated = file.readUInt32BE(at) || file.length;
    const size = stated === 1 ? file.readUIntBE(at + 10, 6) : stated;
    if (size < 8) break;
    const whole = file.subarray(at, at + size);
    boxes.push({ name: whole.toString('latin1', 4, 8), data: whole.subarray(stated === 1 ? 16 : 8), whole });
    at += size;
  }
  return boxes;
}

const chunkNamed = (png: Buffer, name: string): Buffer | undefined =>
  chunksOf(png).find((chunk) => chunk.name === name)?.data;

/** Whether a file ends before its picture does, as after a download that broke off. */
export function isCutShort(bytes: Buffer, format: string): boolean {
  if (format === 'jpeg') return !hasJpegEnd(bytes);
  return format === 'png' && !chunkNamed(bytes, 'IEND');
}

/** Whether it is an animated PNG or AVIF, of which sharp sees only the first frame. */
export function hasHiddenFrames(bytes: Buffer): boolean {
  return isPng(bytes) ? chunkNamed(bytes, 'acTL') !== undefined : bytes.toString('latin1', 4, 12) === 'ftypavis';
}

/** Whether the numbers of ITU-T H.273 for the primaries and the curve mean sRGB, or say nothing. */
const meansSrgb = (primaries = 2, curve = 2): boolean => primaries <= 2 && [1, 2, 6, 13].includes(curve);

/** Whether a PNG or AVIF names colours other than sRGB without a profile, which browsers heed and sharp does not. */
export function hasHiddenColours(bytes: Buffer): boolean {
  if (!isPng(bytes)) {
    const at = bytes.toString('latin1', 4, 8) === 'ftyp' ? bytes.indexOf('colrnclx') : -1;
    return at >= 0 && !meansSrgb(bytes[at + 9], bytes[at + 11]);
  }
  const codes = chunkNamed(bytes, 'cICP');
  if (codes) return !meansSrgb(codes[0], codes[1]);
  if (chunkNamed(bytes, 'iCCP') ?? chunkNamed(bytes, 'sRGB')) return false;
  // In hundred thousandths: sRGB's gamma, and the x of its green.
  const differs = (name: string, at: number, usual: number): boolean => {
    const data = chunkNamed(bytes, name);
    return data !== undefined && data.length >= at + 4 && Math.abs(data.readUInt32BE(at) - usual) > 1000;
  };
  return differs('gAMA', 0, 45_455) || differs('cHRM', 16, 30_000);
}
