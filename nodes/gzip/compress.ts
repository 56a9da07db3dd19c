import { brotliCompressSync, constants, gzipSync, type ZlibOptions } from 'node:zlib';
import type { File, FileChange } from 'brocsmith';

export type ZlibSettings = Pick<ZlibOptions, 'level' | 'memLevel' | 'windowBits' | 'strategy' | 'chunkSize' | 'flush'>;

interface Settings {
  zlib: ZlibSettings | undefined;
  quality: number | undefined;
  overwrite: boolean;
}

/** The header says which system wrote the file, and the output must not. */
const SYSTEM_BYTE = 9;
const UNKNOWN_SYSTEM = 255;

/** It emits the files that go beside this one. */
export default function compress(file: File, { zlib, quality, overwrite }: Settings): FileChange | undefined {
  if (!file.isText) return undefined;
  const { path, bytes } = file;
  const emit: Record<string, Buffer> = {};
  let own: Buffer | undefined;
  if (zlib !== undefined) {
    const zipped = gzipSync(bytes, zlib);
    zipped[SYSTEM_BYTE] = UNKNOWN_SYSTEM;
    if (overwrite) own = zipped;
    else emit[`${path}.gz`] = zipped;
  }
  if (quality !== undefined) {
    const params = { [constants.BROTLI_PARAM_QUALITY]: quality, [constants.BROTLI_PARAM_SIZE_HINT]: bytes.length };
    emit[`${path}.br`] = brotliCompressSync(bytes, { params });
  }
  return { bytes: own, emit };
}
