import { pathToFileURL } from 'node:url';
import { type Context, checkOptions, type Data, feature, type Input, metal } from 'brocsmith';
import { peerPath } from '../shared/libraries/peer.js';
import { ENGLISH, translationsIn } from '../shared/markdown/labels.js';
import { counted, warnOfCounted, warnOfFiles } from '../shared/reading/one-warning.js';
import { OTHER_MARKUP } from '../shared/reading/other-markup.js';
import { Renderer } from '../shared/templates/renderer.js';
import { TEMPLATES, Templates } from '../shared/templates/templates.js';
import { withoutExtension } from '../shared/text/paths.js';
import { modulesIn } from './named-code.js';
import { FOR_MARKED, HIGHLIGHT, type HighlightOptions, type MarkdownOptions, OPTIONS } from './options.js';
import type { PageRenderer, Run } from './render.js';
import { LEFT, warnOfLeftover } from './shortcodes/leftovers.js';
import { ShortcodeTemplates, shortcodeTree, USUAL_FOLDER } from './shortcodes/templates.js';

const MARKDOWN = '**/*.{md,markdown,mdx}';
/** It looks here for translations of its labels, which most sites do not have. Only those must not come too late. */
const FILLED_LATER = [
  'data',
  'strings',
  'languages',
  'site',
  'lang',
  '!data.strings.*.markdown',
  '!strings.*.markdown',
];

function highlightOptions(highlight: true | string | HighlightOptions): HighlightOptions {
  if (typeof highlight !== 'object') return highlight === true ? {} : { theme: highlight };
  checkOptions('markdown', highlight, HIGHLIGHT);
  return highlight;
}

const unreadFrontMatter = (pages: string): string =>
  `Front matter that nothing has read is printed as text in ${pages}. Put .pipe(frontMatter) before markdown.`;

async function warnOfOtherMarkup(ctx: Context): Promise<void> {
  await ctx.each(OTHER_MARKUP, (file) => (file.isText ? counted(file) : undefined));
  const wayOut =
    'Convert such a page to Markdown, or add it to "pattern". If a later node renders it, set warnUnrendered: false.';
  await warnOfCounted(
    ctx,
    'page',
    (pages) => `Nothing renders ${pages}, so the source is published as it is. ${wayOut}`,
  );
}

/** Renders GitHub-flavoured Markdown, and renames `.md` to `.html`. Other options go to marked. */
export const markdown = feature('markdown', { ...OPTIONS, ...FOR_MARKED }, (input, options: MarkdownOptions) => {
  const {
    pattern = MARKDOWN,
    highlight,
    extensions = [],
    accessible,
    labels,
    maxPageSize,
    warnUnrendered = true,
    shortcodes,
    math,
    diagrams,
    ...syntax
  } = options;
  checkOptions<object>(
    'markdown',
    labels ?? {},
    Object.fromEntries(Object.keys(ENGLISH).map((key) => [key, 'string'])),
  );
  const colours = highlight ? highlightOptions(highlight) : undefined;
  const transformers = colours?.transformers ?? [];
  const imports = [...new Set([...modulesIn('extensions', extensions), ...modulesIn('transformers', transformers)])];
  const settings = { syntax, extensions, accessible, labels, maxPageSize, math, diagrams, warnUnrendered };
  const engines = new Renderer({});
  let last: PageRenderer | undefined;
  const start = async (ctx: Context): Promise<[PageRenderer, Run]> => {
    const library = colours && pathToFileURL(peerPath(ctx, 'shiki', 'highlighting code')).href;
    if (math) peerPath(ctx, 'katex', 'maths');
    if (diagrams) peerPath(ctx, 'mermaid', 'diagrams');
    const modules = new Map<string, Data>();
    for (const name of imports) modules.set(name, await ctx.import(name));
    const tree = new Templates(ctx, shortcodes || USUAL_FOLDER);
    const run = {
      ctx,
      load: async (name: string) => modules.get(name) as Data,
      translations: translationsIn(ctx.data),
      templates: shortcodes === false ? undefined : new ShortcodeTemplates(ctx, tree, await engines.start(ctx, tree)),
    };
    const { PageRenderer } = await import('./render.js');
    if (!last || last.settings.shiki?.library !== library)
      last = new PageRenderer({ ...settings, shiki: library ? { library, options: colours } : undefined });
    return [last, run];
  };
  const common = {
    foresees: FILLED_LATER,
    uses: shortcodes === false ? {} : ({ [TEMPLATES]: shortcodeTree(shortcodes) } as Record<string, Input>),
  };
  // Only the rendering can wait until a page is needed. It sees the tree as the author wrote it, so the renaming comes last.
  const scanned = metal(
    input,
    async (_files, ctx) => {
      const [pages, run] = await start(ctx);
      await ctx.each(pattern, (file) => (file.isText ? pages.survey(file, run) : undefined));
      await ctx.gather((key, items) =>
        key.startsWith(LEFT) ? warnOfLeftover(ctx, key, items) : warnOfFiles(ctx, items, 'page', unreadFrontMatter),
      );
    },
    { name: 'markdown scan', ...common },
  );
  const rendered = metal(
    scanned,
    async (_files, ctx) => {
      const [pages, run] = await start(ctx);
      await ctx.each(pattern, (file) => (file.isText ? pages.render(file, run) : undefined));
    },
    { name: 'markdown', lazy: { pattern, text: true }, ...common },
  );
  return metal(
    rendered,
    async (_files, ctx) => {
      await ctx.each(pattern, ({ path, isText }) => (isText ? { path: `${withoutExtension(path)}.html` } : undefined));
      if (warnUnrendered) await warnOfOtherMarkup(ctx);
    },
    { name: 'markdown paths', cacheKey: {} },
  );
});
