import { checkOptions, type Input, metal, type Node, type OptionsOf } from 'brocsmith';
import {
  book,
  checkLinks,
  infer,
  markdown,
  metadata,
  permalinks,
  promoteIndex,
  repository,
  toc,
} from 'brocsmith/nodes';
import { EXAMPLE_ADDRESS } from './notices.js';
import { checkValues, THEME_TYPES, type ThemeOptions } from './options.js';
import { addSidebars, pasteSidebars } from './sidebar.js';
import {
  addLanguages,
  finishSite,
  indexPages,
  linkPages,
  markdownOptions,
  onlyIf,
  readPages,
  renderPages,
  stage,
} from './steps.js';
import { openTheme } from './theme.js';
import { addThemePages } from './theme-pages.js';

const OPTIONS = {
  /** Fill in mdBook's `{{#include file}}` and GitBook's `{% include "file.md" %}`. On by default. */
  includes: 'boolean',
} as const;

/** The options of {@link docs}. */
export interface DocsOptions extends OptionsOf<typeof OPTIONS>, ThemeOptions {}

const MARKDOWN = '**/*.{md,markdown,mdx}';
/** What other tools keep among the pages. */
const OTHER_TOOLS = ['{_book,_layouts,_site}/**', 'book.toml'];

/** A layout that a page names for another tool gives way to `page`. */
function chooseLayouts(input: Input, layouts: Node): Node {
  return metal(
    input,
    (_files, ctx) =>
      ctx.each(MARKDOWN, ({ meta: { layout } }) => {
        const isKnown = /^[\w/-]+$/.test(layout ?? '') && ctx.inputs.layouts?.list(`${layout}.*`).length;
        return isKnown ? undefined : { meta: { layout: 'page' } };
      }),
    { name: 'theme layouts', uses: { layouts }, cacheKey: {} },
  );
}

/** Leaves `input` as it is, and has `check` run for its warnings. A server shows pages without waiting for that. */
function alsoRun(input: Input, check: Node): Node {
  return metal(input, () => {}, { name: 'theme checks', uses: { check }, writes: {}, cacheKey: {} });
}

/** A manual or a book: a folder of Markdown with a sidebar, "On this page" and search. */
export function docs(options: DocsOptions = {}): Node {
  checkOptions('docs', options, { ...OPTIONS, ...THEME_TYPES });
  checkValues('docs', options);
  const { llms = true, cards = false } = options;
  const theme = openTheme('docs', { ...options, llms, cards }, OTHER_TOOLS, '.gitbook/assets/**');

  // Read the pages, add the search page and the 404 page, and put the rest in order.
  const bodies = readPages(theme, {})
    .pipe(metadata, { searchUrl: '/search-results/' })
    .pipe(infer, { pattern: MARKDOWN, date: false })
    .pipe(stage(theme, 'beforeMarkdown'))
    .pipe(chooseLayouts, theme.files.layouts)
    .pipe(addThemePages, theme.files.pages, {
      codes: theme.codes,
      without: [options.search === false && 'search-results.html'],
    })
    // Without it, `book` finds the languages of a GitBook by itself.
    .pipe(onlyIf(theme.codes.length > 1, addLanguages(theme)))
    .pipe(book, { pattern: MARKDOWN, includes: options.includes })
    .pipe(markdown, markdownOptions(theme, { headingIds: 'github' }));
  // Without an address, `repository` only looks through every page for links that would need one.
  const linked = bodies.pipe(repository, { url: options.repository, edit: options.edit });

  // Many pages for GitHub repeat a heading's id in an <a> beside it, which does no harm.
  return (options.repository ? linked : bodies)
    .pipe(permalinks, { duplicates: 'index', ...options.permalinks })
    .pipe(addSidebars)
    .pipe(renderPages(theme, (pages) => pages.pipe(toc, { anchors: true, renumber: true })))
    .pipe(promoteIndex)
    .pipe(linkPages(theme))
    .pipe(indexPages(theme, { excludeSelectors: ['.site-header', '.page-foot', 'nav'], filters: ['section'] }))
    .pipe(finishSite(theme))
    .pipe(checkLinks, { ignore: [EXAMPLE_ADDRESS], duplicateIds: false })
    .pipe(onlyIf(!options.repository, alsoRun), linked)
    .pipe(pasteSidebars);
}
