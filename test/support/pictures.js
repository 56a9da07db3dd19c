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
