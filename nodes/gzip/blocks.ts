/**
 * Gzip for a large file that changes a little in each rebuild, such as a search index. It is cut into blocks at places
 * that its text decides, so an edit moves no other cut, and only the blocks that differ are compressed again.
 */
import { hash } from 'node:crypto';
import { constants, crc32, deflateRawSync, type ZlibOptions } from 'node:zlib';

const USUAL_BLOCK = 256 << 10;
/** How far back deflate looks. A block is given that much of the text before it, so cutting costs almost no size. */
const WINDOW = 32 << 10;
const NEWLINE = 10;
const HEADER = Buffer.from([0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 0]);
const LAST_BLOCK = Buffer.from([3, 0]);
const FILES_KEPT = 8;

/** The compressed blocks of the latest large files, by path and then by all that decides their bytes. */
const latest = new Map<string, Map<string, Buffer>>();

/** A line ends a block by its checksum, with a chance that grows with its length. */
function* cutsIn(bytes: Buffer): Generator<number> {
  // A line that repeats all through the file must not cut it to bits.
  for (let last = 0, start = 0, end = 0; start < bytes.length; start = end) {
    end = bytes.indexOf(NEWLINE, start) + 1 || bytes.length;
    const cuts = end - last > WINDOW && crc32(bytes.subarray(start, end)) % USUAL_BLOCK < end - start;
    if (!cuts && end < bytes.length) continue;
    last = end;
    yield end;
  }
}

export function gzipInBlocks(path: string, bytes: Buffer, zlib: ZlibOptions): Buffer {
  const [earlier, blocks] = [latest.get(path), new Map<string, Buffer>()];
  const pieces: Buffer[] = [HEADER];
  let start = 0;
  for (const end of cutsIn(bytes)) {
    const from = Math.max(0, start - WINDOW);
    const key = `${JSON.stringify(zlib)} ${start - from} ${hash('sha256', bytes.subarray(from, end))}`;
    const options = { ...zlib, dictionary: bytes.subarray(from, start), finishFlush: constants.Z_SYNC_FLUSH };
    const block = earlier?.get(key) ?? deflateRawSync(bytes.subarray(start, end), options);
    blocks.set(key, block);
    pieces.push(block);
    start = end;
  }
  latest.delete(path);
  latest.set(path, blocks);
  for (const old of [...latest.keys()].slice(0, -FILES_KEPT)) latest.delete(old);

  const trailer = Buffer.alloc(8);
  trailer.writeUInt32LE(crc32(bytes));
  trailer.writeUInt32LE(bytes.length % 2 ** 32, 4);
  return Buffer.concat([...pieces, LAST_BLOCK, trailer]);
}
