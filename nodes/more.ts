import { feature, metal, type OptionsOf, type Page, refuse } from 'brocsmith';
import { quotable } from './shared/excerpts/quotable.js';
import { balanced, HTML, visitTags } from './shared/html/index.js';
import { withUnixLines } from './shared/text/lines.js';

const OPTIONS = {
  /** The pages to read. By default all HTML. */
  pattern: 'glob',
  /** Where to cut. By default the comment `<!-- more -->`, with any spacing. */
  marker: ['string', 'regexp'],
  /** The key to set. By default `less`. */
  key: 'string',
} as const;

/** The options of {@link more}. */
export interface MoreOptions extends OptionsOf<typeof OPTIONS> {}

const MORE = /<!--\s*more\s*-->/i;

function cutIn(html: string, marker: string | RegExp | undefined): number {
  if (marker !== undefined) return typeof marker === 'string' ? html.indexOf(marker) : html.search(marker);
  let cut = -1;
  if (!MORE.test(html)) return cut;
  // The same characters in a script or an attribute are no marker.
  visitTags(html, {
    comment({ start, end }) {
      if (cut < 0 && MORE.test(html.slice(start, end))) cut = start;
    },
    done: () => cut >= 0,
  });
  return cut;
}

/** Sets `less` to the HTML that precedes `<!-- more -->`, with open elements closed. The page stays whole. */
export const more = feature('more', OPTIONS, (input, options: MoreOptions) => {
  const { pattern = HTML, marker, key = 'less' } = options;
  if (marker === '') refuse('more', 'The option "marker" must not be empty.');
  return metal(
    input,
    (_files, ctx) =>
      ctx.each(pattern, (file) => {
        if (Object.hasOwn(file.meta, key) || !file.isText) return undefined;
        const html = withUnixLines((ctx.page(file.path) as Page).contents);
        const cut = cutIn(html, marker);
        return cut < 0 ? undefined : { meta: { [key]: quotable(balanced(html.slice(0, cut)), file, ctx) } };
      }),
    { name: 'more' },
  );
});
