import { checkOptions, type Input, metal, type Node, type Pattern } from 'brocsmith';
import type { MarkedExtension, TokenizerAndRendererExtension } from 'marked';

export interface MarkdownOptions extends Omit<MarkedExtension, 'extensions'> {
  /** The files to render. By default `.md` and `.markdown`. */
  pattern?: Pattern;
  /** Give each heading an id made from its text. On by default. */
  headingIds?: boolean;
  /** Extensions of marked: whole ones such as `markedFootnote()`, or single tokenizers and renderers. */
  extensions?: readonly (MarkedExtension | TokenizerAndRendererExtension)[];
}

const MARKDOWN = '**/*.{md,markdown}';
const RENDER = new URL('./render.js', import.meta.url);

/** Renders GitHub-flavoured Markdown, and renames `.md` to `.html`. Other options go to marked. */
export function markdown(input: Input, options: MarkdownOptions = {}): Node {
  checkOptions('markdown', options, {
    pattern: 'glob',
    headingIds: 'boolean',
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
  const { pattern = MARKDOWN, ...settings } = options;
  const { extensions = [], hooks, renderer, tokenizer, walkTokens } = settings;
  // Functions cannot be sent to another thread.
  const holdsCode = extensions.length > 0 || Boolean(hooks ?? renderer ?? tokenizer ?? walkTokens);
  return metal(
    input,
    (_files, ctx) =>
      holdsCode
        ? ctx.each(pattern, async (file) => (await import('./render.js')).default(file, settings))
        : ctx.each(pattern, { module: RENDER, options: settings }),
    { name: 'markdown', cacheKey: options },
  );
}
