import { type Context, feature, metal, type OptionsOf, type TreeReader } from 'brocsmith';
import { HTML } from '../shared/html/index.js';
import { textToSearchIn } from '../shared/text/to-search.js';
import type { Styles } from './minify.js';
import { EVERY, importsFromAfar, spacedBy } from './spacing.js';

const OPTIONS = {
  /** The pages to minify. By default all HTML. */
  pattern: 'glob',
  /** Selectors of further elements whose white space must stay, as when a script reads or shows it. */
  keepSpace: ['string', 'strings'],
} as const;

/** The options of {@link minifyHtml}. */
export interface MinifyHtmlOptions extends OptionsOf<typeof OPTIONS> {}

const MINIFY = new URL('./minify.js', import.meta.url);

/** In a node of its own, so that an edit to a stylesheet redoes no page unless it bears on white space. */
function readStyles(ctx: Context, keepSpace: readonly string[]): void {
  const tree = ctx.inputs.tree as TreeReader;
  const paths = tree.list('**/*.css').filter((path) => tree.isText(path));
  const texts = [
    ...paths.map((path) => textToSearchIn(tree, path)),
    ...keepSpace.map((each) => `${each}{white-space:pre}`),
  ];
  const spaced = texts.flatMap((css) => (importsFromAfar(css) ? EVERY : spacedBy(css)));
  const sheets = paths.map((path) => path.slice(path.lastIndexOf('/') + 1));
  ctx.data.styles = JSON.stringify({ spaced: [...new Set(spaced)].sort(), sheets } satisfies Styles);
}

/**
 * Takes comments, needless quotes and white space out of pages, and changes nothing that a visitor sees.
 *
 * It leaves alone the inside of `pre`, `textarea`, `code`, `samp`, `kbd`, `template`, `svg`, `math`, and custom and editable
 * elements. Scripts and styles stay, so that the hashes of a content security policy hold. So do conditional comments,
 * server-side includes, licences, the markers of frameworks, and comments in tables.
 *
 * White space stays in elements where a `style` attribute, a `<style>` or any stylesheet in the tree may show it, and in the
 * whole body if the page links to a stylesheet outside the tree, other than Google Fonts. It also stays in lines of text that
 * open a `<div>`, where scripts such as Mermaid read the indentation.
 */
export const minifyHtml = feature('minifyHtml', OPTIONS, (input, options: MinifyHtmlOptions) => {
  const { pattern = HTML } = options;
  const keepSpace = [options.keepSpace ?? []].flat();
  const styles = metal([], (_files, ctx) => readStyles(ctx, keepSpace), {
    name: 'minifyHtml styles',
    uses: { tree: input },
  });
  return metal(
    input,
    (_files, ctx) => ctx.each(pattern, { module: MINIFY, options: JSON.parse(ctx.inputs.styles?.data.styles) }),
    { name: 'minifyHtml', needs: 'whole', uses: { styles }, lazy: { pattern, text: true } },
  );
});
