import { createRequire } from 'node:module';
import { join } from 'node:path';
import type { Context } from 'brocsmith';
import type sharp from 'sharp';
import { requirePeer } from '../shared/libraries/peer.js';

export type Sharp = typeof sharp;

/** Of all frames together. A phone's largest photo has 200 million. */
export const MOST_PIXELS = 250_000_000;

const loaded = new Map<string, Sharp>();

/** All that the bytes of an encoded image depend on, besides its source and settings. */
export const versionOf = ({ versions }: Sharp): string => `sharp ${versions.sharp}, libvips ${versions.vips}`;

function prepared(library: Sharp): Sharp {
  // Images are encoded side by side, with one thread each. With more, the bytes of an AVIF would depend on how many.
  library.concurrency(1);
  // No operation is ever repeated, so what libvips remembers would only hold memory.
  library.cache(false);
  loaded.set(versionOf(library), library);
  return library;
}

export const sharpOf = (ctx: Context): Sharp => prepared(requirePeer<Sharp>(ctx, 'sharp', 'images'));

/** For a maker, which has no context, and may run in a process where every node came from the cache. */
export function sharpAt(version: string): Sharp {
  for (const from of [join(process.cwd(), 'index.js'), import.meta.url]) {
    try {
      if (!loaded.has(version)) prepared(createRequire(from)('sharp'));
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'MODULE_NOT_FOUND') throw error;
    }
  }
  const library = loaded.get(version);
  if (library === undefined) throw new Error(`This image was planned for ${version}, which is not installed here.`);
  return prepared(library);
}
