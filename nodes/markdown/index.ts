import { relative } from 'node:path';
import {
  type Callback,
  type Context,
  checkOptions,
  type Data,
  type Input,
  metal,
  type Node,
  type Pattern,
} from 'brocsmith';
import { peerPath } from '../shared/libraries/peer.js';
import { ENGLISH, translationsIn } from '../shared/markdown/labels.js';
import { counted, warnOfCounted } from '../shared/reading/one-warning.js';
import { OTHER_MARKUP } from '../shared/reading/other-markup.js';
import { isNamed, modulesIn } from './named-code.js';
import type { HighlightOptions, MarkdownOptions } from './options.js';
import type { Settings } from './render.js';
import { functionsIn } from './turns.js';

const MARKDOWN = '**/*.{md,markdown}';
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
const RENDER = new URL('./render.js', import.meta.url);

function highlightOptions(highlight: true | string | HighlightOptions): HighlightOptions {
  if (typeof highlight !== 'object') return highlight === true ? {} : { theme: highlight };
  checkOptions('markdown', highlight, {
    theme: ['string', 'object'],
    themes: 'object',
    defaultColor: ['string', { oneOf: [false] }],
    aliases: 'object',
    transformers: 'array',
  });
  return highlight;
}

/** Functions cannot be sent to another thread. `imports` are the modules that the settings name. */
async function renderHere(
  ctx: Context,
  pattern: Pattern,
  settings: Settings,
  imports: readonly string[],
): Promise<void> {
  const modules = new Map<string, Data>();
  for (const name of imports) modules.set(name, await ctx.import(name));
  const task: Pick<Context, 'warn' | 'import'> = {
    warn: (message, place) => ctx.warn(message, place),
    import: async (name) => modules.get(name) as Data,
  };
  await ctx.each(pattern, async (file) => (await import('./render.js')).default(file, settings, task));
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
export function markdown(input: Input, options: MarkdownOptions = {}): Node {
  checkOptions('markdown', options, {
    pattern: 'glob',
    headingIds: ['boolean', { oneOf: ['github'] }],
    footnotes: 'boolean',
    alerts: 'boolean',
    accessible: 'boolean',
    labels: 'object',
    highlight: ['boolean', 'string', 'object'],
    templateTags: ['boolean', { oneOf: ['raw', 'escaped'] }],
    maxPageSize: 'count',
    warnUnrendered: 'boolean',
    extensions: 'array',
    async: 'boolean',
    breaks: 'boolean',
    gfm: 'boolean',
    pedantic: 'boolean',
    silent: 'boolean',
    hooks: ['object', 'null'],
    renderer: ['object', 'null'],
    tokenizer: ['object', 'null'],
    walkTokens: ['function', 'null'],
  });
  const {
    pattern = MARKDOWN,
    highlight,
    extensions = [],
    accessible,
    labels,
    maxPageSize,
    warnUnrendered = true,
    ...syntax
  } = options;
  checkOptions<object>(
    'markdown',
    labels ?? {},
    Object.fromEntries(Object.keys(ENGLISH).map((key) => [key, 'string'])),
  );
  const { hooks, renderer, tokenizer, walkTokens } = syntax;
  const colours = highlight ? highlightOptions(highlight) : undefined;
  const transformers = colours?.transformers ?? [];
  const imports = [...new Set([...modulesIn('extensions', extensions), ...modulesIn('transformers', transformers)])];
  const holdsCode =
    Boolean(hooks ?? renderer ?? tokenizer ?? walkTokens) ||
    [...extensions, ...transformers].some((entry) => !isNamed(entry) || functionsIn(entry).length > 0);
  let last: { key: string; settings: Settings } | undefined;
  const callback: Callback = async (_files, ctx) => {
    const library = colours && relative(import.meta.dirname, peerPath(ctx, 'shiki', 'highlighting code'));
    const translations = translationsIn(ctx.data);
    // Shiki's highlighters are kept as long as the settings are the same object.
    const key = JSON.stringify([library, translations]);
    const shiki = library ? { library, options: colours } : undefined;
    if (last?.key !== key)
      last = { key, settings: { syntax, extensions, accessible, labels, maxPageSize, translations, shiki } };
    const { settings } = last;
    if (holdsCode) await renderHere(ctx, pattern, settings, imports);
    else await ctx.each(pattern, { module: RENDER, options: settings, imports });
    await warnOfCounted(ctx, 'page', unreadFrontMatter);
    if (warnUnrendered) await warnOfOtherMarkup(ctx);
  };
  return metal(input, callback, { name: 'markdown', foresees: FILLED_LATER, cacheKey: options });
}
