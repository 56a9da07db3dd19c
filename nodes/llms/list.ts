/** The list of the pages that `llms` copies, in the format of llmstxt.org. */
import type { Context, Emitted, Pattern } from 'brocsmith';
import { RULES, whyHeldBack } from '../shared/held-back/rules.js';
import { stemOf, textOf } from '../shared/site/pages.js';
import { type Entry, INDEX, lineOf } from './copy.js';
import { destination } from './to-markdown.js';

const COPY = new URL('./copy.js', import.meta.url);

/** A section for the pages at the top, and one for each folder that has more than its own page. */
function indexOf(items: readonly Emitted[], ctx: Context): string {
  const pages = items
    .map(({ from, value }) => ({ ...(value as Entry), stem: stemOf(from) }))
    .sort((a, b) => (a.stem < b.stem ? -1 : Number(a.stem > b.stem)));
  const folders = new Set(pages.flatMap(({ stem }) => (stem.includes('/') ? stem.split('/', 1) : [])));
  const titles = new Map(pages.map(({ stem, title }) => [stem, title]));
  const sections = new Map<string, string[]>([['', []]]);
  for (const { stem, title, url, description } of pages) {
    const folder = stem.split('/', 1).find((top) => folders.has(top)) ?? '';
    const lines = sections.get(folder) ?? [];
    sections.set(folder, lines);
    lines.push(`- [${title}](${destination(url)})${description && `: ${description}`}`);
  }
  const { site } = ctx.data;
  const summary = lineOf(site?.description);
  const blocks = [...sections].flatMap(([folder, lines]) =>
    lines.length > 0
      ? [`## ${folder === '' ? 'Pages' : (titles.get(folder) ?? lineOf(folder))}`, lines.join('\n')]
      : [],
  );
  const name = lineOf(site?.name ?? site?.title) || (titles.get('') ?? 'Pages');
  return `${[`# ${name}`, ...(summary ? [`> ${summary}`] : []), ...blocks].join('\n\n')}\n`;
}

/** `drafts` has removed such pages, unless this is a preview. */
const isHeldBack = (path: string, ctx: Context): boolean =>
  !ctx.data[RULES] && whyHeldBack(ctx, { meta: ctx.meta[path] ?? {}, path }, { future: false }) !== undefined;

export async function addCopies(ctx: Context, pattern: Pattern, excludeSelectors: readonly string[]): Promise<void> {
  await ctx.each(pattern, { module: COPY, options: { siteUrl: textOf(ctx.data.site?.url) ?? '', excludeSelectors } });
  await ctx.gather((path, all) => {
    const items = all.filter(({ from }) => !isHeldBack(from, ctx));
    // A file that the site has already is its author's, and stays.
    if (path in ctx.files || items.length === 0) return undefined;
    return { files: [path === INDEX ? { path, text: indexOf(items, ctx) } : { path, parts: items }] };
  });
  if (!(INDEX in ctx.files)) ctx.write(INDEX, indexOf([], ctx));
}
