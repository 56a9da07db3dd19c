import { crc32 } from 'node:zlib';
import sharp from 'sharp';

/** A picture of one colour, as a pipeline of sharp. */
export const plain = (width, height, background = '#c83c28', channels = 3) =>
  sharp({ create: { width, height, channels, background } });

/** The channels of the pixel at a share of the width and the height, as they are stored. */
export async function pixelOf(bytes, across = 0.5, down = 0.5) {
  const { data, info } = await sharp(bytes, { ignoreIcc: true }).raw().toBuffer({ resolveWithObject: true });
  const at = (Math.floor(info.height * down) * info.width + Math.floor(info.width * across)) * info.channels;
  return [...data.subarray(at, at + info.channels)];
}

/** A chunk of a PNG, with its length and checksum. */
export function pngChunk(name, data) {
  const chunk = Buffer.concat([Buffer.alloc(4), Buffer.from(name), Buffer.from(data), Buffer.alloc(4)]);
  chunk.writeUInt32BE(chunk.length - 12);
  chunk.writeUInt32BE(crc32(chunk.subarray(4, -4)), chunk.length - 4);
  return chunk;
}

/** A PNG with more chunks after its header. */
export const withChunks = (png, ...chunks) => Buffer.concat([png.subarray(0, 33), ...chunks, png.subarray(33)]);
