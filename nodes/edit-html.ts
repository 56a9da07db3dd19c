import {
  type Context,
  checkOptions,
  feature,
  type Input,
  type Node,
  type OptionsOf,
  type Page,
  refuse,
  rewrite,
} from 'brocsmith';
import type { CheerioAPI } from 'cheerio';
import { HTML } from './shared/html/index.js';
import { lazily } from './shared/libraries/lazily.js';

const cheerio = lazily<typeof import('cheerio')>('cheerio');

/** Changes one page through `$`. It may be async, and what it returns is not used. */
export type HtmlEditor = ($: CheerioAPI, page: Page, ctx: Context) => unknown;

const OPTIONS = {
  /** The files to edit. By default all HTML. */
  pattern: 'glob',
} as const;

/** The options of {@link editHtml}. */
export interface EditHtmlOptions extends OptionsOf<typeof OPTIONS> {}

/** A body that has no layout yet is to get no `<html>` around it. */
const isDocument = (html: string): boolean =>
  /^\s*<(!doctype|html|head|body)[\s>]/i.test(html.replace(/<!--[\s\S]*?(-->|$)|<\?xml[^>]*>/g, ''));

/** Calls `edit` for each page with cheerio's `$`. A page that it does not change keeps its bytes. */
export const editHtml = feature('editHtml', (input: Input, edit: HtmlEditor, options: EditHtmlOptions = {}): Node => {
  if (typeof edit !== 'function') refuse('editHtml', 'It takes a function, as in editHtml(input, ($, page) => …).');
  checkOptions('editHtml', options, OPTIONS);
  return rewrite(
    input,
    async (text, { path }, ctx) => {
      const $ = cheerio().load(text, null, isDocument(text));
      const before = $.html();
      await edit($, ctx.page(path) as Page, ctx);
      const after = $.html();
      return after === before ? undefined : after;
    },
    { name: 'editHtml', pattern: options.pattern ?? HTML },
  );
});
