import { brotliCompressSync, constants, gzipSync, type ZlibOptions } from 'node:zlib';
import type { File, FileChange } from 'brocsmith';
import { gzipInBlocks } from './blocks.js';

export type ZlibSettings = Pick<ZlibOptions, 'level' | 'memLevel' | 'windowBits' | 'strategy' | 'chunkSize' | 'flush'>;

interface Settings {
  zlib: ZlibSettings | undefined;
  quality: number | undefined;
  overwrite: boolean;
}

/** The header says which system wrote the file, and the output must not. */
const SYSTEM_BYTE = 9;
const UNKNOWN_SYSTEM = 255;
const LARGE = 2 << 20;

export default function compress(file: File, { zlib, quality, overwrite }: Settings): FileChange[] | undefined {
  if (!file.isText) return undefined;
  const { path, bytes } = file;
  const made: FileChange[] = overwrite ? [] : [{}];
  if (zlib !== undefined) {
    const zipped = bytes.length > LARGE ? gzipInBlocks(path, bytes, zlib) : gzipSync(bytes, zlib);
    zipped[SYSTEM_BYTE] = UNKNOWN_SYSTEM;
    made.push({ path: overwrite ? path : `${path}.gz`, bytes: zipped });
  }
  if (quality !== undefined) {
    const params = { [constants.BROTLI_PARAM_QUALITY]: quality, [constants.BROTLI_PARAM_SIZE_HINT]: bytes.length };
    made.push({ path: `${path}.br`, bytes: brotliCompressSync(bytes, { params }) });
  }
  return made;
}
