import { type Callback, checkOptions, type Data, feature, metal, type OptionsOf, option, refuse } from 'brocsmith';
import type { ZlibSettings } from './compress.js';

const OPTIONS = {
  /** The files to compress, if they are text. By default pages, styles, scripts, data, feeds and SVG. */
  pattern: 'glob',
  /** The options of zlib. `level` goes from 0 to 9, and is 6 by default. `false` writes no `.gz`. */
  gzip: option<ZlibSettings | boolean>('object', 'boolean'),
  /** Write `.br` too. `quality` goes from 0 to 11, which is the default. */
  brotli: option<{ quality?: number } | boolean>('object', 'boolean'),
  /** Put the gzipped bytes in the file's own place, for hosts that serve one stored form. */
  overwrite: 'boolean',
} as const;

/** The options of {@link gzip}. */
export interface GzipOptions extends OptionsOf<typeof OPTIONS> {}

const TEXT = '**/*.{html,htm,css,js,mjs,cjs,json,map,xml,rss,atom,svg,txt,csv,webmanifest}';
const COMPRESS = new URL('./compress.js', import.meta.url);

/** The least and the most that each option takes. */
const ZLIB = {
  level: [-1, 9],
  memLevel: [1, 9],
  windowBits: [9, 15],
  strategy: [0, 4],
  chunkSize: [64, 2 ** 30],
  flush: [0, 5],
} as const;
const BROTLI = { quality: [0, 11] } as const;

/** The settings that an option asks for; nothing if it is off. */
function settingsOf<Settings extends object>(
  given: Settings | boolean,
  ranges: Record<string, readonly [number, number]>,
  usual: Settings,
): Settings | undefined {
  if (typeof given === 'boolean') return given ? usual : undefined;
  checkOptions<Data>('gzip', given, Object.fromEntries(Object.keys(ranges).map((key) => [key, 'number'])));
  const set = Object.entries(given).filter(([, value]) => value !== undefined);
  for (const [key, value] of set) {
    const [least = 0, most = 0] = ranges[key] ?? [];
    if (!Number.isInteger(value) || value < least || value > most)
      refuse('gzip', `The option "${key}" goes from ${Math.max(0, least)} to ${most}, not ${value}.`);
  }
  return { ...usual, ...Object.fromEntries(set) };
}

/**
 * Writes a `.gz`, and on request a `.br`, beside each text file.
 *
 * The bytes hold no time or system name, so they are the same on every run with one version of Node's compressors.
 */
export const gzip = feature('gzip', OPTIONS, (input, options: GzipOptions) => {
  const { pattern = TEXT, overwrite = false } = options;
  const zlib = settingsOf<ZlibSettings>(options.gzip ?? true, ZLIB, { level: 6 });
  const quality = settingsOf(options.brotli ?? false, BROTLI, { quality: 11 })?.quality;
  if (overwrite && zlib === undefined)
    refuse('gzip', '"overwrite" stores the gzipped bytes, so "gzip" cannot be false.');
  const settings = { zlib, quality, overwrite };
  const callback: Callback = async (_files, ctx) => {
    await ctx.each(pattern, { module: COMPRESS, options: settings });
    await ctx.gather((path, parts) => ({ files: [{ path, parts }] }));
  };
  return metal(input, callback, {
    name: 'gzip',
    needs: 'final',
    writes: { adds: '**/*.{gz,br}', changes: overwrite ? pattern : [] },
    // Another version of a compressor may choose other bytes.
    cacheKey: [process.versions.zlib, process.versions.brotli],
  });
});
