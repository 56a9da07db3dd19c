/** What sharp does not tell of an image file without decoding it, or cannot do without a loss. */

interface Segment {
  marker: number;
  bytes: Buffer;
}

const [END, SCAN, APP0, APP2, ADOBE, APP15, COMMENT] = [0xd9, 0xda, 0xe0, 0xe2, 0xee, 0xef, 0xfe];

/** Where the next marker is. Within pixel data, 0xff comes only before 0 or a restart marker. */
function markerFrom(jpeg: Buffer, from: number): number {
  for (let at = jpeg.indexOf(0xff, from); at >= 0; at = jpeg.indexOf(0xff, at + 1)) {
    const next = jpeg[at + 1] ?? 0;
    if (next !== 0 && next !== 0xff && (next < 0xd0 || next > 0xd7)) return at;
  }
  return -1;
}

/** The parts of a JPEG after its first two bytes, up to its end marker; nothing if it has none. */
function segmentsOf(jpeg: Buffer): Segment[] | undefined {
  const segments: Segment[] = [];
  for (let at = markerFrom(jpeg, 2); at >= 0; ) {
    const marker = jpeg[at + 1] as number;
    if (marker === END) return [...segments, { marker, bytes: jpeg.subarray(at, at + 2) }];
    if (at + 4 > jpeg.length) break;
    const end = at + 2 + jpeg.readUInt16BE(at + 2);
    const next = markerFrom(jpeg, end);
    segments.push({ marker, bytes: jpeg.subarray(at, marker === SCAN ? next : end) });
    at = next;
  }
  return undefined;
}

/** The names of a PNG's chunks that are there whole. */
function chunksOf(png: Buffer): string[] {
  const names: string[] = [];
  for (let at = 8; at + 12 <= png.length; at += 12 + png.readUInt32BE(at))
    names.push(png.toString('latin1', at + 4, at + 8));
  return names;
}

/** Whether a file ends before its picture does, as after a download that broke off. */
export function isCutShort(bytes: Buffer, format: string): boolean {
  if (format === 'jpeg') return segmentsOf(bytes) === undefined;
  return format === 'png' && !chunksOf(bytes).includes('IEND');
}

/** Whether it is an animated PNG or AVIF, of which sharp sees only the first frame. */
export function hasHiddenFrames(bytes: Buffer): boolean {
  if (bytes.toString('latin1', 1, 4) === 'PNG') return chunksOf(bytes).includes('acTL');
  return bytes.toString('latin1', 4, 12) === 'ftypavis';
}

/** EXIF data that says nothing but which way is up. */
function orientationSegment(orientation: number): Buffer {
  const tiff = `4d4d002a00000008 0001 0112 0003 00000001 000${orientation}0000 00000000`;
  return Buffer.from(`ffe10022 457869660000 ${tiff}`.replaceAll(' ', ''), 'hex');
}

/** The same pixels and colour profile, without what cameras and editors have noted, or have put after the end. */
export function plainJpeg(jpeg: Buffer, orientation: number): Buffer {
  const isNeeded = ({ marker, bytes }: Segment): boolean => {
    if (marker === APP2) return bytes.toString('latin1', 4, 15) === 'ICC_PROFILE';
    return marker !== COMMENT && (marker <= APP0 || marker === ADOBE || marker > APP15);
  };
  const kept = (segmentsOf(jpeg) ?? []).filter(isNeeded);
  const parts = kept.map(({ bytes }) => bytes);
  if (orientation > 1) parts.splice(kept[0]?.marker === APP0 ? 1 : 0, 0, orientationSegment(orientation));
  return Buffer.concat([jpeg.subarray(0, 2), ...parts]);
}
