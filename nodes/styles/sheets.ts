/** Loads stylesheets and all that they import, as plain CSS whose URLs are right for the place of the bundle. */
import { basename, dirname, isAbsolute, relative, resolve } from 'node:path';
import { BuildError, type Place } from 'brocsmith';
import { type Edit, isExternal, relativeUrl, splice } from '../kit.js';
import { addHashed, type Bundle } from '../shared/bundling/bundle.js';
import { isInPackage, type Sources, toPosix } from '../shared/bundling/sources.js';
import { cssUrls } from '../shared/html/css.js';
import { decodeUrl } from '../shared/html/index.js';
import { lineAt } from '../shared/text/lines.js';
import { unbalanced, withoutStarHacks, writtenInCss } from './css-scan.js';
import { findStylesheet } from './find-stylesheet.js';
import { compileLess } from './less.js';
import { compileSass } from './sass.js';
import { type Compiled, placeThrough, sourceAt } from './source-map.js';
import { pathRulesIn } from './tailwind-rules.js';

export interface Sheet extends Compiled {
  /** The file for each URL that it imports, but for those that are left to the browser. */
  imports: Map<string, string>;
}

const variants = (path: string): string[] => [path, `${path}.css`];
const isElsewhere = (url: string): boolean => isExternal(url) || url.startsWith('/');

/** The line and column, both from 1, of an offset. */
const positionOf = (css: string, offset: number): [number, number] => [
  lineAt(css, offset),
  offset - css.lastIndexOf('\n', offset),
];

/**
 * The folders that a path at `offset` may start at. Sass and Less copy a path from a partial as it is, and mean the folder
 * of `file` by it. But a package cannot know that, and means its own.
 */
function foldersFor(file: string, { css, map }: Compiled, offset: number): string[] {
  if (!map) return [dirname(file)];
  // A value may come from a variable in another file than its declaration.
  const lineStart = css.lastIndexOf('\n', offset) + 1;
  const offsets = [offset, lineStart + Math.max(0, css.slice(lineStart, offset).search(/\S/))];
  const written = offsets.flatMap((at) => sourceAt(map, ...positionOf(css, at))?.[0] ?? []).filter(isAbsolute);
  return [...new Set([...written.filter(isInPackage), file, ...written].map(dirname))];
}

export class Sheets {
  readonly byFile = new Map<string, Sheet>();

  /** `output` is the path of the bundle for `entry`. Fonts and images from outside the tree are added to `copies`. */
  constructor(
    private readonly sources: Sources,
    private readonly entry: string,
    private readonly output: string,
    private readonly copies: Bundle,
  ) {}

  async load(file: string): Promise<void> {
    if (this.byFile.has(file)) return;
    const { sources } = this;
    const text = sources.text(file) ?? '';
    const compile = /\.s[ac]ss$/i.test(file) ? compileSass : /\.less$/i.test(file) ? compileLess : undefined;
    const sheet: Sheet = { ...(compile ? await compile(sources, file, text) : { css: text }), imports: new Map() };
    this.byFile.set(file, sheet);
    const placeAt = (offset: number): Place => placeThrough(sources, file, sheet.map, ...positionOf(sheet.css, offset));
    const fault = unbalanced(sheet.css);
    if (fault) throw new BuildError(`The CSS cannot be read: ${fault.reason}.`, placeAt(fault.offset));
    const edits = this.#tailwindEdits(file, sheet);
    for (const { url, start, end, rule } of cssUrls(sheet.css)) {
      if (isElsewhere(url) || /^(#|$)/.test(url)) continue;
      const folders = foldersFor(file, sheet, start);
      if (!rule) {
        const moved = this.#rebased(url, folders);
        if (moved !== undefined) edits.push({ start, end, text: writtenInCss(moved) });
        continue;
      }
      const name = decodeUrl(url.replace(/\?.*/, ''));
      let imported: string | undefined;
      for (const folder of folders) imported ??= findStylesheet(sources, name, folder, variants, ['style']);
      if (imported === undefined) throw new BuildError(`The stylesheet "${url}" was not found.`, placeAt(start));
      // Two partials may mean two files by one URL.
      const key = (sheet.imports.get(url) ?? imported) === imported ? url : `?${sheet.imports.size}`;
      if (key !== url) edits.push({ start, end, text: key });
      sheet.imports.set(key, imported);
      await this.load(imported);
    }
    sheet.css = withoutStarHacks(
      splice(
        sheet.css,
        edits.sort((a, b) => a.start - b.start),
      ),
    );
  }

  /** Tailwind sees one text, so its paths are made to start at the entry. */
  #tailwindEdits(file: string, sheet: Sheet): Edit[] {
    const home = dirname(this.entry);
    return pathRulesIn(sheet.css).flatMap(({ name, path, start, end }) => {
      const folder = dirname((sheet.map && sourceAt(sheet.map, ...positionOf(sheet.css, start))?.[0]) ?? file);
      if (folder === home || isAbsolute(path) || (name !== 'source' && !path.startsWith('.'))) return [];
      const way = toPosix(relative(home, resolve(folder, path)));
      return { start, end, text: way.startsWith('../') ? way : `./${way}` };
    });
  }

  /** A URL that leads to no file is taken to be meant for the output, and stays as it is. */
  #rebased(url: string, folders: readonly string[]): string | undefined {
    const [, written = '', suffix = ''] = /^([^?#]*)(.*)$/s.exec(url) ?? [];
    if (written === '') return undefined;
    const { sources, output, copies } = this;
    const name = decodeUrl(written);
    const file =
      sources.first(folders.map((folder) => resolve(folder, name))) ??
      // The mixins of font packages name their files by the package.
      (/^(~|@)/.test(name) ? findStylesheet(sources, name, folders[0] as string, (path) => [path], []) : undefined);
    if (file === undefined) return undefined;
    const path = sources.pathInInput(file) ?? addHashed(copies, output, basename(file), sources.bytes(file));
    return relativeUrl(path, output) + suffix;
  }
}
