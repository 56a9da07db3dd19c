import { feature, metal, type OptionsOf, type Page } from 'brocsmith';
import { decodeText, HtmlReader } from './kit.js';
import { quotable } from './shared/excerpts/quotable.js';
import { balanced, HTML } from './shared/html/index.js';
import { withUnixLines } from './shared/text/lines.js';

const OPTIONS = {
  /** The pages to read. By default all HTML. */
  pattern: 'glob',
} as const;

/** The options of {@link excerpts}. */
export interface ExcerptsOptions extends OptionsOf<typeof OPTIONS> {}

/** A paragraph ends at any tag of these, whether or not its own end tag is written. */
const BLOCKS = new Set(
  `p div h1 h2 h3 h4 h5 h6 ul ol dl li dd dt pre hr table tr td th blockquote figure figcaption form fieldset details
  address article aside section header footer nav main body`.split(/\s+/),
);
const UNSEEN = new Set(['script', 'style', 'svg', 'noscript', 'video', 'audio', 'iframe']);

/** Reads no further than the paragraph's end. The title of an alert and the notes at the foot of a page are no excerpt. */
function firstParagraph(html: string): string | undefined {
  const reader = new HtmlReader(html);
  let start: number | undefined;
  let hasText = false;
  let isInMarker = false;
  let unseen = 0;
  for (let token = reader.next(); token; token = reader.next()) {
    const { name } = reader;
    if (token === 'text') {
      if (start !== undefined && unseen === 0 && !isInMarker) hasText ||= /\S/.test(decodeText(reader.text));
    } else if (token === 'open' || token === 'close') {
      if (name === 'a') isInMarker = token === 'open' && reader.attribute('data-footnote-ref') !== undefined;
      if (UNSEEN.has(name)) unseen = token === 'close' ? Math.max(0, unseen - 1) : unseen + Number(!reader.selfClosing);
      if (unseen > 0 || !BLOCKS.has(name)) continue;
      if (hasText && token === 'close' && name === 'p') return html.slice(start, reader.end);
      if (hasText) return balanced(html.slice(start, reader.start));
      if (token === 'open' && reader.attribute('data-footnotes') !== undefined) return undefined;
      const opens = token === 'open' && name === 'p' && reader.attribute('class') !== 'markdown-alert-title';
      start = opens ? reader.start : undefined;
    }
  }
  return hasText ? balanced(html.slice(start)) : undefined;
}

/**
 * Sets `excerpt` to the HTML of the first paragraph that has text, unless the page has an excerpt of its own.
 *
 * In it, `photo.jpg` becomes `/posts/photo.jpg`. If posts link to each other by their final relative URLs (`../other/`), put it
 * after `permalinks`. Here and in `more`, the markers of footnotes are left out, and an alert's title is no paragraph.
 */
export const excerpts = feature('excerpts', OPTIONS, (input, options: ExcerptsOptions) => {
  const { pattern = HTML } = options;
  return metal(
    input,
    (_files, ctx) =>
      ctx.each(pattern, (file) => {
        if ((file.meta.excerpt ?? undefined) !== undefined || !file.isText) return undefined;
        const paragraph = firstParagraph((ctx.page(file.path) as Page).contents);
        return paragraph ? { meta: { excerpt: quotable(withUnixLines(paragraph), file, ctx) } } : undefined;
      }),
    { name: 'excerpts', lazy: { pattern, meta: ['excerpt'] } },
  );
});
