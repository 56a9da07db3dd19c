import { checkOptions, type Input, metal, type Node, type Pattern, refuse } from 'brocsmith';

/** The options of {@link gzip}. */
export interface GzipOptions {
  /** The files to compress, if they are text. By default pages, styles, scripts, data, feeds and SVG. */
  pattern?: Pattern;
  /** `level` goes from 0 to 9, and is 6 by default. `false` writes no `.gz`. */
  gzip?: { level?: number } | boolean;
  /** Write `.br` too. `quality` goes from 0 to 11, which is the default. */
  brotli?: { quality?: number } | boolean;
  /** Put the gzipped bytes in the file's own place, for hosts that serve one stored form. */
  overwrite?: boolean;
}

const TEXT = '**/*.{html,htm,css,js,mjs,cjs,json,map,xml,rss,atom,svg,txt,csv,webmanifest}';
const COMPRESS = new URL('./compress.js', import.meta.url);

/** The strength that an option asks for; nothing if it is off. */
function strength(given: object | boolean, key: string, usual: number, most: number): number | undefined {
  if (typeof given === 'boolean') return given ? usual : undefined;
  checkOptions('gzip', given, { [key]: 'count' });
  const value = (given as Record<string, number | undefined>)[key] ?? usual;
  return value <= most ? value : refuse('gzip', `The option "${key}" goes from 0 to ${most}, not ${value}.`);
}

/** Writes a `.gz`, and on request a `.br`, beside each text file. */
export function gzip(input: Input, options: GzipOptions = {}): Node {
  checkOptions('gzip', options, {
    pattern: 'glob',
    gzip: ['object', 'boolean'],
    brotli: ['object', 'boolean'],
    overwrite: 'boolean',
  });
  const { pattern = TEXT, overwrite = false } = options;
  const level = strength(options.gzip ?? true, 'level', 6, 9);
  const quality = strength(options.brotli ?? false, 'quality', 11, 11);
  if (overwrite && level === undefined)
    refuse('gzip', '"overwrite" stores the gzipped bytes, so "gzip" cannot be false.');
  const settings = { level, quality, overwrite };
  return metal(input, (_files, ctx) => ctx.each(pattern, { module: COMPRESS, options: settings }), {
    name: 'gzip',
    // Another version of a compressor may choose other bytes.
    cacheKey: { pattern, settings, zlib: process.versions.zlib, brotli: process.versions.brotli },
  });
}
