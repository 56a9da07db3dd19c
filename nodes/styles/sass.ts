import { basename, delimiter, dirname, join, resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { BuildError, type Place } from 'brocsmith';
import type { Exception, Importer, SourceSpan, Syntax } from 'sass';
import type { Sources } from '../shared/bundling/sources.js';
import { requirePeer } from '../shared/libraries/peer.js';
import { findStylesheet } from './find-stylesheet.js';
import { type Compiled, type RawMap, withPaths } from './source-map.js';

const syntaxOf = (file: string): Syntax => (/\.sass$/i.test(file) ? 'indented' : /\.css$/i.test(file) ? 'css' : 'scss');

/** `@import` prefers a file that is written for it alone, such as `_theme.import.scss`. */
function variantsOf(path: string, forImport: boolean): string[] {
  const endings = [...(forImport ? ['import.scss', 'import.sass'] : []), 'scss', 'sass', 'css'];
  const names = /\.(s[ac]ss|css)$/i.test(path)
    ? [path]
    : [path, join(path, 'index')].flatMap((stem) => endings.map((ending) => `${stem}.${ending}`));
  return names.flatMap((name) => [name, join(dirname(name), `_${basename(name)}`)]);
}

function importerOver(sources: Sources, entry: string): Importer<'sync'> {
  // Sass would look there by itself, unseen.
  const loadPaths = (sources.env('SASS_PATH') ?? '').split(delimiter).filter(Boolean);
  return {
    canonicalize(url, { containingUrl, fromImport }) {
      const variants = (path: string): string[] => variantsOf(path, fromImport);
      // Sass first asks for the URL beside the importing file, then for the URL as it was written.
      const folder = dirname(containingUrl ? fileURLToPath(containingUrl) : entry);
      const file = url.startsWith('file:')
        ? sources.first(variants(fileURLToPath(url)))
        : (findStylesheet(sources, decodeURIComponent(url), folder, variants, ['sass', 'style']) ??
          sources.first(loadPaths.flatMap((each) => variants(resolve(each, decodeURIComponent(url))))));
      return file === undefined ? null : pathToFileURL(file);
    },
    load(url) {
      const file = fileURLToPath(url);
      return { contents: sources.text(file) ?? '', syntax: syntaxOf(file), sourceMapUrl: url };
    },
  };
}

export function compileSass(sources: Sources, file: string, text: string): Compiled {
  const sass = requirePeer<typeof import('sass')>(sources.ctx, 'sass', 'Sass stylesheets');
  const importer = importerOver(sources, file);
  const placeOf = (span?: SourceSpan): Place =>
    span?.url?.protocol === 'file:'
      ? sources.place(fileURLToPath(span.url), span.start.line + 1, span.start.column + 1)
      : sources.place(file);
  let hasWarned = false;
  const warn = (message: string, { span }: { span?: SourceSpan }): void => {
    // Nobody can mend what a package does in an outdated way.
    if (span?.url?.pathname.includes('/node_modules/')) return;
    // Its count of the warnings that it held back includes those.
    if (hasWarned || !message.includes('repetitive deprecation')) sources.warn(message, placeOf(span));
    hasWarned = true;
  };
  try {
    const { css, sourceMap } = sass.compileString(text, {
      url: pathToFileURL(file),
      syntax: syntaxOf(file),
      importer,
      importers: [importer],
      sourceMap: true,
      charset: false,
      logger: { warn, debug: warn },
    });
    return { css, map: withPaths(sourceMap as unknown as RawMap) };
  } catch (cause) {
    const { sassMessage, span } = cause as Exception;
    if (sassMessage === undefined) throw cause;
    throw new BuildError(sassMessage, { ...placeOf(span), cause });
  }
}
