import {
  BuildError,
  type Context,
  type File,
  type FileChange,
  feature,
  metal,
  type OptionsOf,
  type Page,
} from 'brocsmith';
import { HTML, isPage, keepingMark, readHead } from '../shared/html/index.js';
import { isRecord } from '../shared/reading/key-path.js';
import { REDIRECT_TO } from '../shared/site/marks.js';
import { factsOf } from './facts.js';
import { missingLinkedData } from './linked-data.js';
import { missingTags } from './tags.js';

const OPTIONS = {
  /** The pages to complete. By default all HTML. */
  pattern: 'glob',
  /** Add JSON-LD for the site, articles and breadcrumbs. By default true. */
  jsonLd: 'boolean',
} as const;

/** The options of {@link seo}. */
export interface SeoOptions extends OptionsOf<typeof OPTIONS> {}

function completed(file: File, ctx: Context, jsonLd: boolean): FileChange | undefined {
  if (!isPage(file.path) || !file.isText) return undefined;
  const page = ctx.page(file.path) as Page;
  if (page.seo === false || page[REDIRECT_TO]) return undefined;
  if ((page.seo ?? true) !== true && !isRecord(page.seo))
    throw new BuildError('"seo" must be false, or keys such as { title, description, socialImage }.', { key: 'seo' });
  const html = file.text;
  const head = readHead(html);
  if (head.end === undefined || head.redirects) return undefined;
  const facts = factsOf(page, head, ctx);
  const tags = missingTags(page, facts, head);
  if (jsonLd && !facts.hidden) tags.push(...missingLinkedData(page, facts, head, ctx));
  if (tags.length === 0) return undefined;
  return { text: keepingMark(file, `${html.slice(0, head.end)}${tags.join('\n')}\n${html.slice(head.end)}`) };
}

/** Adds to each page's head what it lacks: a description, the canonical link, Open Graph and Twitter tags, and JSON-LD. */
export const seo = feature('seo', OPTIONS, (input, options: SeoOptions) => {
  const { pattern = HTML, jsonLd = true } = options;
  return metal(input, (_files, ctx) => ctx.each(pattern, (file) => completed(file, ctx, jsonLd)), {
    name: 'seo',
    needs: 'whole',
    lazy: { pattern, text: true, store: false },
  });
});
