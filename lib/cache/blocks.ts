import { closeSync, fstatSync, openSync, readSync, writeSync } from 'node:fs';
import { Unreliable } from '../errors/unreliable.js';
import { hash } from '../tree/hash.js';

/** Where a block lies in the file, the hash of what lies there, and its size if that is compressed. */
export type BlockRow = [offset: number, length: number, hash: string, size: number];

/** Blocks stay unpacked up to this total, as their other contents are likely to be needed next. */
const KEPT_BYTES = 48 << 20;
/** Compressing a smaller block here is quicker than handing it to another thread. */
const SMALL = 32 << 10;

const zlib = (): typeof import('node:zlib') => process.getBuiltinModule('node:zlib');

/** The quickest setting takes text to about a third, at the speed of a disk. */
function compress(bytes: Buffer): Buffer | Promise<Buffer> {
  const { brotliCompress, brotliCompressSync, constants } = zlib();
  const params = { [constants.BROTLI_PARAM_QUALITY]: 0, [constants.BROTLI_PARAM_LGWIN]: 18 };
  if (bytes.length < SMALL) return brotliCompressSync(bytes, { params });
  return new Promise((resolve, reject) => {
    const chunkSize = Math.min(bytes.length, 1 << 20);
    brotliCompress(bytes, { params, chunkSize }, (error, packed) => (error ? reject(error) : resolve(packed)));
  });
}

/**
 * A file of compressed blocks, which only ever grows. It stays open, so its blocks stay readable when another process
 * replaces it. No block is believed without a check of its hash.
 */
export class Blocks {
  #descriptor: number | undefined;
  #end = 0;
  readonly #unpacked = new Map<number, Buffer>();
  #kept = 0;

  constructor(
    file: string,
    public rows: BlockRow[],
    create: boolean,
  ) {
    this.#descriptor = openSync(file, create ? 'wx+' : 'r+');
  }

  get size(): number {
    return fstatSync(this.#descriptor as number).size;
  }

  /** Whether `inode`, which the path has now, is this open file, and `rows` go on from those that are known of it. */
  is(inode: number, rows: readonly BlockRow[]): boolean {
    return (
      this.#descriptor !== undefined &&
      fstatSync(this.#descriptor).ino === inode &&
      String(rows[this.rows.length - 1]) === String(this.rows.at(-1))
    );
  }

  read(block: number): Buffer {
    const known = this.#unpacked.get(block);
    if (known) return known;
    const bytes = this.#load(block);
    for (const [oldest, { length }] of this.#unpacked) {
      if (this.#kept + bytes.length <= KEPT_BYTES) break;
      this.#unpacked.delete(oldest);
      this.#kept -= length;
    }
    this.#unpacked.set(block, bytes);
    this.#kept += bytes.length;
    return bytes;
  }

  #load(block: number): Buffer {
    try {
      const [offset, length, expected, size] = this.rows[block] as BlockRow;
      const bytes = Buffer.allocUnsafeSlow(length);
      if (readSync(this.#descriptor as number, bytes, 0, length, offset) === length && hash(bytes) === expected)
        return size === 0 ? bytes : zlib().brotliDecompressSync(bytes, { chunkSize: size + 64 });
    } catch {
      // A cache that cannot be read is a damaged one.
    }
    throw new Unreliable();
  }

  /** To be called with the cache's lock, before anything is written. */
  seekEnd(): void {
    this.#end = this.size;
  }

  /** Writes a block. It can be read once its row is among `rows`. */
  async write(bytes: Buffer, compresses: boolean): Promise<BlockRow> {
    const packed = compresses && bytes.length > 0 ? await compress(bytes) : bytes;
    const offset = this.#end;
    this.#end += packed.length;
    for (let done = 0; done < packed.length; )
      done += writeSync(this.#descriptor as number, packed, done, packed.length - done, offset + done);
    return [offset, packed.length, hash(packed), packed === bytes ? 0 : bytes.length];
  }

  close(): void {
    if (this.#descriptor !== undefined) closeSync(this.#descriptor);
    this.#descriptor = undefined;
    this.#unpacked.clear();
  }
}
