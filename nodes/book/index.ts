import {
  type Context,
  type Data,
  type File,
  type FileResult,
  feature,
  matcher,
  metal,
  type OptionsOf,
} from 'brocsmith';
import { headingInMarkdown } from '../infer/heading.js';
import { readableName } from '../infer/names.js';
import { isMarkdown } from '../shared/markdown/extension.js';
import { counted, warnOfCounted } from '../shared/reading/one-warning.js';
import { asGitHubMarkdown, MAY_HAVE_DIALECT } from './dialects.js';
import { DIRECTIVE, Includes } from './includes.js';
import { addReadingOrder } from './reading-order.js';

export type { SidebarItem } from './reading-order.js';

const OPTIONS = {
  /** The pages of the book, by their path or their source. By default Markdown and HTML. */
  pattern: 'glob',
  /**
   * The file that gives the order, in the folder of each language. By default `SUMMARY.md`. A part is a heading of any level, and
   * lasts up to the next part, separator or chapter outside a list.
   */
  summary: 'string',
  /**
   * Fill in mdBook's `{{#include file}}` and GitBook's `{% include "file.md" %}`. On by default. GitBook's must stand on a line
   * of its own, outside a fence, and a path with `/` before it starts at the root of the book. A relative link in included
   * Markdown leads to what is beside the page, or else to what is beside the included file. A held-back page gives nothing.
   */
  includes: 'boolean',
  /**
   * Read GitBook's tags and `book.json`, mdBook's hidden lines of Rust, and the order of other tools. On by default.
   *
   * `mkdocs.yml` and `sidebars.json` are looked for in the source folder, beside it and in the project's folder. An entry without
   * a page is left out, with a warning. Without them, entries go by `order`, or else by `sidebar_position`, `weight`,
   * `sidebar.order`, `nav_order` or the `position` in a folder's `_category_.json`. They are named by `sidebar_label`,
   * `linkTitle`, `sidebar.label` or a category's `label`. Pages of one folder that open with the same heading go by their file
   * names.
   */
  dialects: 'boolean',
} as const;

/** The options of {@link book}. */
export interface BookOptions extends OptionsOf<typeof OPTIONS> {}

const PAGES = '**/*.{md,markdown,mdx,html,htm}';

/** `infer` could not see a heading that is in an included file. */
function titleAfterIncludes({ meta, path }: File, text: string): Data | undefined {
  const isNamed = !meta.titleInBody && meta.title === (readableName(path) ?? 'Home');
  const title = isNamed ? headingInMarkdown(text) : undefined;
  return title === undefined ? undefined : { title, titleInBody: true };
}

function prepared(file: File, ctx: Context, includes: boolean, dialects: boolean): FileResult {
  const hasDirective = includes && file.text.search(DIRECTIVE) >= 0;
  if (!isMarkdown(file.path)) return hasDirective && isMarkdown(file.source) ? counted(file) : undefined;
  const directives = hasDirective ? new Includes(file, ctx) : undefined;
  const whole = directives?.expand() ?? file.text;
  const text = dialects && MAY_HAVE_DIALECT.test(whole) ? asGitHubMarkdown(whole, ctx) : whole;
  if (text === file.text) return undefined;
  const title = directives?.title;
  return { text, meta: directives && { ...titleAfterIncludes(file, text), ...(title && { title }) } };
}

/**
 * Gives the tree its `sidebar`, and each page `previous`, `next` and breadcrumbs, by `SUMMARY.md` or by the folders.
 *
 * URLs follow their pages wherever later nodes move them, but one with a fragment needs `links` for that. A page that is listed
 * twice is read where it comes first, and the home page comes first if it is not listed. What is listed below a held-back page
 * moves up.
 */
export const book = feature('book', OPTIONS, (input, options: BookOptions) => {
  const { pattern = PAGES, summary = 'SUMMARY.md', includes = true, dialects = true } = options;
  const pages = metal(
    input,
    async (_files, ctx) => {
      const matches = matcher(pattern);
      await ctx.each(PAGES, (file) =>
        file.isText && (matches(file.path) || matches(file.source))
          ? prepared(file, ctx, includes, dialects)
          : undefined,
      );
      await warnOfCounted(ctx, 'page', (names) => `Nothing was included in ${names}. Put book before markdown.`);
    },
    { name: 'book includes', foresees: ['path', 'title'] },
  );
  return metal(pages, (_files, ctx) => addReadingOrder(ctx, pattern, summary, dialects), {
    name: 'book',
    foresees: ['path', 'title'],
  });
});
