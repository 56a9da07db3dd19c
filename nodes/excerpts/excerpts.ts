import { checkOptions, type Input, metal, type Node, type Page, type Pattern } from 'brocsmith';
import { balanced, decodeText, HTML, visitTags } from '../html/index.js';
import { withUnixLines } from '../text/lines.js';
import { quotable } from './quotable.js';

/** The options of {@link excerpts}. */
export interface ExcerptsOptions {
  /** The pages to read. By default all HTML. */
  pattern?: Pattern;
}

/** A paragraph ends at any tag of these, whether or not its own end tag is written. */
const BLOCK =
  /^(p|div|h[1-6]|[uod]l|li|d[dt]|pre|hr|table|t[rdh]|blockquote|figure|figcaption|form|fieldset|details|address|article|aside|section|header|footer|nav|main|body)$/;
const UNSEEN = /^(script|style|svg|noscript|video|audio|iframe)$/;

function firstParagraph(html: string): string | undefined {
  let found: string | undefined;
  let start: number | undefined;
  let hasText = false;
  let unseen = 0;
  const endAt = (end: number): void => {
    if (hasText) found ??= balanced(html.slice(start, end));
    start = undefined;
  };
  visitTags(html, {
    open(tag) {
      if (UNSEEN.test(tag.name) && !tag.selfClosing) unseen++;
      if (unseen === 0 && BLOCK.test(tag.name)) endAt(tag.start);
      if (unseen === 0 && tag.name === 'p') start = tag.start;
    },
    text(span) {
      if (start !== undefined && unseen === 0) hasText ||= /\S/.test(decodeText(html.slice(span.start, span.end)));
    },
    close(name, span) {
      if (unseen > 0 && UNSEEN.test(name)) unseen--;
      if (unseen === 0 && BLOCK.test(name)) endAt(name === 'p' ? span.end : span.start);
    },
    done: () => found !== undefined,
  });
  endAt(html.length);
  return found;
}

/** Sets `excerpt` to the HTML of the first paragraph that has text, unless the page has an excerpt of its own. */
export function excerpts(input: Input, options: ExcerptsOptions = {}): Node {
  checkOptions('excerpts', options, { pattern: 'glob' });
  const { pattern = HTML } = options;
  return metal(
    input,
    (_files, ctx) =>
      ctx.each(pattern, (file) => {
        if ((file.meta.excerpt ?? undefined) !== undefined || !file.isText) return undefined;
        const paragraph = firstParagraph((ctx.page(file.path) as Page).contents);
        return paragraph ? { meta: { excerpt: quotable(withUnixLines(paragraph), file, ctx) } } : undefined;
      }),
    { name: 'excerpts', cacheKey: { pattern } },
  );
}
