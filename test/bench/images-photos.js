// Seeded photos of 12 megapixels, with detail at every scale, so that they are about as hard to encode as a phone's.
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import fs from 'fs-extra';

const [WIDTH, HEIGHT, TILE] = [4000, 3000, 1000];

function noise(seed, length) {
  let state = seed * 7919 + 1;
  return Uint8Array.from({ length }, () => {
    state = (state * 48271) % 2147483647;
    return state >> 8;
  });
}

/** Grey around the middle, from grain to patches of 64 pixels. */
async function texture(sharp) {
  const sum = new Float32Array(TILE * TILE).fill(128);
  for (const scale of [1, 2, 4, 8, 16, 32, 64]) {
    const side = Math.ceil(TILE / scale);
    const raw = { width: side, height: side, channels: 1 };
    const layer = await sharp(noise(scale, side * side), { raw })
      .resize(TILE)
      .extractChannel(0)
      .raw()
      .toBuffer();
    for (let at = 0; at < sum.length; at++) sum[at] += (layer[at] - 128) * 0.09;
  }
  return sharp(Uint8ClampedArray.from(sum), { raw: { width: TILE, height: TILE, channels: 1 } })
    .png()
    .toBuffer();
}

/** Gives the paths of `count` photos in `folder`, and makes those that are not there yet. */
export async function makePhotos(folder, count) {
  const { default: sharp } = await import('sharp');
  const input = await texture(sharp);
  const paths = Array.from({ length: count }, (_, at) => join(folder, `photo-${at}.jpg`));
  const lacking = [...paths.entries()].filter(([, path]) => !fs.existsSync(path)).values();
  const lane = async () => {
    for (const [seed, path] of lacking) {
      const photo = sharp(noise(100 + seed, 16 * 12 * 3), { raw: { width: 16, height: 12, channels: 3 } })
        .resize(WIDTH, HEIGHT)
        .composite([{ input, tile: true, blend: 'hard-light' }]);
      fs.outputFileSync(path, await photo.jpeg({ quality: 90 }).toBuffer());
    }
  };
  await Promise.all(Array.from({ length: availableParallelism() }, lane));
  return paths;
}
