/** Finds what may be a class in each file of the content. */
import { posix } from 'node:path';
import type { Context, File } from 'brocsmith';
import { decodeAttribute, HtmlReader } from '../kit.js';
import { chunkOf, unionOf } from '../shared/bundling/unions.js';
import { isPage } from '../shared/html/index.js';
import { textToSearch } from '../shared/text/to-search.js';
import { type Scanner, tailwindPackage } from './packages.js';

/** The file that lists them all, one a line. There is none if the content has no file to look in. */
export const CLASSES = '.tailwind-classes';

const SCANNED = '!**/*.{css,pcss,scss,sass,less,styl,map,lock,log,png,jpg,jpeg,gif,webp,avif,ico,woff,woff2,pdf}';
/** Attributes that hold words or addresses. Any other may hold classes, as `x-bind:class` and `data-open` do. */
const WORDY = /^(href|src|srcset|id|for|name|alt|title|content|cite|datetime|placeholder|aria-label)$/;

/** What of a page can give an element a class. Its words cannot, so an edit to them leaves the stylesheet alone. */
function markupOf(html: string): string {
  const pieces = new Set<string>();
  const reader = new HtmlReader(html);
  let isCode = false;
  for (let token = reader.next(); token !== undefined; token = reader.next()) {
    // Within an SVG a style or a script is no raw text, and may be in a CDATA section.
    if ((token === 'text' || token === 'other') && isCode) pieces.add(reader.text);
    if (token === 'close') isCode = false;
    if (token !== 'open') continue;
    isCode =
      !reader.isEmptyForeign &&
      (reader.name === 'style' || (reader.name === 'script' && !reader.text.includes('ld+json')));
    for (const { name, start, end } of reader.attributes) {
      // A template engine writes `[&>p]:mt-2` as `[&amp;&gt;p]:mt-2`.
      if (!WORDY.test(name)) pieces.add(decodeAttribute(html.slice(start, end)));
    }
  }
  return [...pieces].join('\n');
}

/** A scanner leaves out what it has found before, so each file gets its own. */
function classesIn(file: File, Kind: Scanner): string[] {
  const [path, text] = [file.path, textToSearch(file)];
  const content = isPage(path) ? markupOf(text) : text;
  return new Kind({ sources: [] }).scanFiles([{ content, extension: posix.extname(path).slice(1).toLowerCase() }]);
}

export async function findClasses(ctx: Context): Promise<void> {
  const oxide = tailwindPackage<{ Scanner: Scanner }>(ctx, '@tailwindcss/oxide');
  await ctx.each(SCANNED, (file) =>
    file.isText ? { emit: { [chunkOf(file.path)]: classesIn(file, oxide().Scanner).sort() } } : undefined,
  );
  await ctx.gather((_chunk, items) => ({ emit: { [CLASSES]: unionOf(items) } }));
  await ctx.gather((path, items) => ({ files: [{ path, text: unionOf(items).join('\n') }] }));
}
