import {
  BuildError,
  checkOptions,
  type Data,
  type File,
  feature,
  type Input,
  matcher,
  metal,
  type Node,
  type OptionsOf,
  type Page,
} from 'brocsmith';
import { notingIncludes } from './bundled-components/includes.js';
import { templateTree } from './front-matter/template-tree.js';
import { checkPageSize } from './shared/reading/limits.js';
import { BodyTemplates, bodyOf, ownEngine, renderedPath, withCodeShown } from './shared/templates/bodies.js';
import { refusePluginOptions } from './shared/templates/from-plugins.js';
import { checkTemplateOptions, TEMPLATE_OPTIONS, type TemplateOptions } from './shared/templates/options.js';
import { extensionOf } from './shared/templates/registry.js';
import { fieldsOf, Renderer } from './shared/templates/renderer.js';
import type { Template } from './shared/templates/template.js';
import { TEMPLATES } from './shared/templates/templates.js';
import { withUnixLines } from './shared/text/lines.js';

const OPTIONS = {
  /** The files to render. By default HTML, Markdown and templates. `inPlace: false` keeps a page out. */
  pattern: 'glob',
  /** A folder or node in which includes are looked for, before the pages themselves. */
  directory: 'input',
  /** The largest page, in bytes. By default 10,000,000. */
  maxPageSize: 'count',
} as const;

/** The options of {@link inPlace}. */
export interface InPlaceOptions extends OptionsOf<typeof OPTIONS>, TemplateOptions {}

/** Other kinds of template would be taken for Nunjucks, so they need `pattern` and `engine`. */
const PAGES = '**/*.{html,htm,md,markdown,mdx,njk,nunjucks,hbs,handlebars,pug,jade,mustache,liquid}';

/** The metadata key that holds a template's path from its renaming until it is rendered. */
const FORMER_PATH = 'inPlace:path';

/** After Markdown a line is no longer the source's, but the tags in it still are. */
function withSourceLine(error: unknown, { files }: { files: Record<string, string> }): unknown {
  if (!(error instanceof BuildError)) return error;
  const { path, input, line } = error.place;
  if (path === undefined || input !== undefined || line === undefined) return error;
  const near = /\{[{%].*?(?:[}%]\}|(?=<\/)|$)/.exec(files[path]?.split(/\r\n?|\n/)[line - 1] ?? '')?.[0];
  return new BuildError(error.reason, { ...error.place, near, cause: error.cause });
}

/**
 * Renders the body of each page as a template, by default of Nunjucks, with all that a layout would see.
 *
 * `./x` is looked for beside the page first, then in `directory`. `warning.md` also finds the `warning.html` that `markdown` made
 * of it. The `contents` of other pages are their bodies as they came in, with tags not yet rendered.
 */
export const inPlace = feature('inPlace', (input: Input, options: InPlaceOptions = {}): Node => {
  const types = { ...OPTIONS, ...TEMPLATE_OPTIONS };
  refusePluginOptions('inPlace', options, types);
  checkOptions('inPlace', options, types);
  checkTemplateOptions('inPlace', options);
  const { directory, ...settings } = options;
  const { pattern = PAGES, engine, engineOptions, maxDepth, maxPageSize } = settings;
  const renderer = new Renderer(settings);
  const selects = matcher(pattern);
  const isTemplate = (file: File): boolean => file.isText && file.meta.inPlace !== false;
  // All are renamed before any is rendered, so that the URLs which they print are final.
  const renamed = metal(
    input,
    (_files, ctx) =>
      ctx.each(pattern, (file) => {
        if (!isTemplate(file)) return undefined;
        const { path } = file;
        const meta = notingIncludes((bodyOf(ctx, path) as Template).text, file.meta);
        if (!ownEngine(path) && extensionOf(path) !== engine) return meta && { meta };
        return { path: renderedPath(path), meta: { ...meta, [FORMER_PATH]: path } };
      }),
    { name: 'inPlace rename', cacheKey: {} },
  );
  const rendered = metal(
    renamed,
    async (_files, ctx) => {
      const templates = new BodyTemplates(ctx, directory, maxDepth);
      const prepare = await renderer.start(ctx, templates);
      await ctx.each('**', async (file) => {
        const path: string = file.meta[FORMER_PATH] ?? file.path;
        if (!selects(path) || !isTemplate(file)) return undefined;
        checkPageSize(file, maxPageSize);
        const body = bodyOf(ctx, file.path) as Template;
        const own = ownEngine(path) ?? 'nunjucks';
        // Most pages have no tag, and compiling one takes longer than all else that is done to it.
        if ((engine === 'liquid' || (engine ?? own) === 'nunjucks') && !engineOptions && !/\{[{%#]/.test(body.text))
          return { text: withUnixLines(file.text) };
        try {
          const render = ctx.memo(`engine ${own}`, () => prepare(body, [], own));
          return { text: withCodeShown(await render(body, fieldsOf(ctx.page(file.path) as Page, ctx))) };
        } catch (error) {
          throw withSourceLine(error, ctx);
        }
      });
    },
    {
      name: 'inPlace',
      lazy: { pattern: '**', text: true },
      uses: { [TEMPLATES]: templateTree(directory ?? []) },
      ...renderer.remembering({ ...settings, hasDirectory: directory !== undefined }),
    },
  );
  return metal(
    rendered,
    (_files, ctx) => {
      for (const path of ctx.having(FORMER_PATH)) (ctx.meta[path] as Data)[FORMER_PATH] = undefined;
    },
    { name: 'inPlace unmark', cacheKey: {} },
  );
});
