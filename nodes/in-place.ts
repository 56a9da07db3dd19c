import { BuildError, checkOptions, type Input, metal, type Node, type Page, type Pattern } from 'brocsmith';
import { BodyTemplates, withCodeShown } from './templates/bodies.js';
import { checkTemplateOptions, TEMPLATE_OPTIONS, type TemplateOptions } from './templates/options.js';
import { engineNamed, extensionOf } from './templates/registry.js';
import { Renderer } from './templates/renderer.js';
import { TEMPLATES, templateTree } from './templates/templates.js';
import { withUnixLines } from './text/lines.js';

export interface InPlaceOptions extends TemplateOptions {
  /** The files to render. By default HTML, Markdown and templates. `inPlace: false` keeps a page out. */
  pattern?: Pattern;
  /** A folder or node in which includes are looked for, before the pages themselves. */
  directory?: Input;
}

const PAGES = '**/*.{html,htm,md,markdown,njk,nunjucks,hbs,handlebars,pug,jade,mustache}';

/** The engine that a file's extension names. HTML names none here, since Markdown ends as HTML. */
function ownEngine(path: string): string | undefined {
  return /\.html?$/i.test(path) ? undefined : engineNamed(extensionOf(path));
}

/** `about.njk` becomes `about.html`, and `feed.xml.njk` becomes `feed.xml`. */
function renderedPath(path: string, engine: unknown): string {
  if (!ownEngine(path) && extensionOf(path) !== engine) return path;
  const stem = path.replace(/\.[^.]+$/, '');
  return /\.[a-z][a-z\d]*$/i.test(stem) ? stem : `${stem}.html`;
}

/** After Markdown a line is no longer the source's, but the tags in it still are. */
function withSourceLine(error: unknown, { files }: { files: Record<string, string> }): unknown {
  if (!(error instanceof BuildError)) return error;
  const { path, input, line } = error.place;
  if (path === undefined || input !== undefined || line === undefined) return error;
  const near = /\{[{%].*?(?:[}%]\}|(?=<\/)|$)/.exec(files[path]?.split(/\r\n?|\n/)[line - 1] ?? '')?.[0];
  return new BuildError(error.reason, { ...error.place, near, cause: error.cause });
}

/** Renders the body of each page as a template, by default of Nunjucks, with all that a layout would see. */
export function inPlace(input: Input, options: InPlaceOptions = {}): Node {
  checkOptions('inPlace', options, { pattern: 'glob', directory: 'input', ...TEMPLATE_OPTIONS });
  checkTemplateOptions('inPlace', options);
  const { directory, ...settings } = options;
  const { pattern = PAGES, engine, engineOptions, maxDepth } = settings;
  const renderer = new Renderer(settings, (path) => ownEngine(path) ?? 'nunjucks');
  return metal(
    input,
    (_files, ctx) => {
      const templates = new BodyTemplates(ctx, directory, maxDepth);
      return ctx.each(pattern, async (file) => {
        if (!file.isText || file.meta.inPlace === false) return undefined;
        const path = renderedPath(file.path, engine);
        const body = templates.body(file.path);
        const isNunjucks = (engine ?? ownEngine(file.path) ?? 'nunjucks') === 'nunjucks';
        // Most pages have no tag, and compiling one takes longer than all else that is done to it.
        if (!body || (isNunjucks && !engineOptions && !/\{[{%#]/.test(body.text)))
          return { path, text: withUnixLines(file.text) };
        const page = ctx.page(file.path) as Page;
        try {
          return { path, text: withCodeShown(await renderer.render(body, [page], { page, templates, ctx })) };
        } catch (error) {
          throw withSourceLine(error, ctx);
        }
      });
    },
    { name: 'inPlace', uses: { [TEMPLATES]: templateTree(directory ?? []) }, cacheKey: settings },
  );
}
