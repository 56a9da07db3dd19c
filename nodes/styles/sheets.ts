/** Loads stylesheets and all that they import, as plain CSS whose URLs are right for the place of the bundle. */
import { basename, dirname, resolve } from 'node:path';
import { BuildError, type Place } from 'brocsmith';
import { addHashed, type Bundle } from '../bundling/bundle.js';
import type { Sources } from '../bundling/sources.js';
import { decodeUrl, type Edit, isExternal, relativeUrl, splice } from '../html/index.js';
import { lineAt } from '../text/lines.js';
import { cssUrls, unbalanced, withoutStarHacks, writtenInCss } from './css-scan.js';
import { findStylesheet } from './find-stylesheet.js';
import { compileLess } from './less.js';
import { compileSass } from './sass.js';
import { type Compiled, placeThrough } from './source-map.js';

export interface Sheet extends Compiled {
  /** The file for each URL that it imports, but for those that are left to the browser. */
  imports: Map<string, string>;
}

const variants = (path: string): string[] => [path, `${path}.css`];
const isElsewhere = (url: string): boolean => isExternal(url) || url.startsWith('/');

export class Sheets {
  readonly byFile = new Map<string, Sheet>();

  /** `output` is the path of the bundle. Fonts and images from outside the tree are added to `copies`. */
  constructor(
    private readonly sources: Sources,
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
    const placeAt = (offset: number): Place =>
      placeThrough(sources, file, sheet.map, lineAt(sheet.css, offset), offset - sheet.css.lastIndexOf('\n', offset));
    const fault = unbalanced(sheet.css);
    if (fault) throw new BuildError(`The CSS cannot be read: ${fault.reason}.`, placeAt(fault.offset));
    const edits: Edit[] = [];
    for (const { url, start, end, rule } of cssUrls(sheet.css)) {
      if (!rule) {
        const moved = this.#rebased(url, file);
        if (moved !== undefined) edits.push({ start, end, text: writtenInCss(moved) });
      } else if (!isElsewhere(url)) {
        const name = decodeUrl(url.replace(/\?.*/, ''));
        const imported = findStylesheet(sources, name, dirname(file), variants, ['style']);
        if (imported === undefined) throw new BuildError(`The stylesheet "${url}" was not found.`, placeAt(start));
        sheet.imports.set(url, imported);
        await this.load(imported);
      }
    }
    sheet.css = withoutStarHacks(splice(sheet.css, edits));
  }

  /** A URL that leads to no file is taken to be meant for the output, and stays as it is. */
  #rebased(url: string, from: string): string | undefined {
    const [, written = '', suffix = ''] = /^([^?#]*)(.*)$/s.exec(url) ?? [];
    if (written === '' || isElsewhere(url)) return undefined;
    const { sources, output, copies } = this;
    const file = resolve(dirname(from), decodeUrl(written));
    if (!sources.has(file)) return undefined;
    const path = sources.pathInInput(file) ?? addHashed(copies, output, basename(file), sources.bytes(file));
    return relativeUrl(path, output) + suffix;
  }
}
