import {
  BuildError,
  type Callback,
  checkOptions,
  type Data,
  type File,
  type FileChange,
  feature,
  type Input,
  metal,
  type Node,
  type OptionsOf,
  type Page,
  type Place,
} from 'brocsmith';
import { templateTree } from './front-matter/template-tree.js';
import { isPage } from './shared/html/index.js';
import { folderHint, refusePluginOptions, usualFolder } from './shared/templates/from-plugins.js';
import { checkTemplateOptions, TEMPLATE_OPTIONS, type TemplateOptions } from './shared/templates/options.js';
import { fieldsOf, type Render, Renderer } from './shared/templates/renderer.js';
import { slipWarner } from './shared/templates/slips.js';
import type { Template } from './shared/templates/template.js';
import { TEMPLATES, Templates } from './shared/templates/templates.js';
import type { Variables } from './shared/templates/variables.js';
import { withUnixLines } from './shared/text/lines.js';

const OPTIONS = {
  /** The folder of layouts and partials, or a node. By default `layouts`. */
  directory: 'input',
  /** The files to wrap. By default every file that names a layout, and with `default` all HTML. */
  pattern: 'glob',
  /** The layout for pages that name none. `layout: false` keeps a page out of it. */
  default: 'string',
} as const;

/** The options of {@link layouts}. */
export interface LayoutsOptions extends OptionsOf<typeof OPTIONS>, TemplateOptions {}

interface Choice {
  name: string;
  /** Where the choice was made. */
  place: Place;
}

/** The layout that metadata asks for: `false` for none, nothing if it does not say. */
function choiceIn(meta: Data, file: Place): Choice | false | undefined {
  const { layout } = meta;
  const [key, name] = layout === undefined ? ['template', meta.template] : ['layout', layout];
  if (name === undefined) return undefined;
  if (name === false || name === null || name === '') return false;
  const place = { ...file, key };
  if (typeof name === 'string' || typeof name === 'number') return { name: String(name), place };
  throw new BuildError(`"${key}" must be the name of a layout, or false.`, place);
}

/** A layout and those around it, innermost first. */
function chainFrom(first: Choice, templates: Templates): Template[] {
  const chain: Template[] = [];
  for (let choice: Choice | false | undefined = first; choice; ) {
    const layout = templates.find(choice.name);
    if (!layout) throw new BuildError(templates.missing('layout', choice.name), choice.place);
    const repeats = chain.some(({ path }) => path === layout.path);
    chain.push(layout);
    if (repeats)
      throw new BuildError(`The layouts wrap each other: ${chain.map(({ path }) => path).join(' → ')}.`, choice.place);
    templates.checkDepth(chain);
    choice = choiceIn(templates.metaOf(layout), { path: layout.path, input: layout.input });
  }
  return chain;
}

/**
 * Whether a file is a template that came in with the pages, because `src/templates` lies in `src`. One that a node has made
 * anew has no file on disk, and goes by its first path and its text.
 */
function isStrayTemplate(file: File, templates: Templates, endings: readonly string[]): boolean {
  if (!file.isText) return false;
  if (file.origin !== undefined) return templates.origins().has(file.origin);
  return endings.some(
    (folder) => file.source.startsWith(folder) && templates.at(file.source.slice(folder.length))?.text === file.text,
  );
}

/** For `a/b/c`, `b/c/` and `c/`: what the folder would be called in a tree read from above it. */
function endingsOf(directory: Input): string[] {
  const names = typeof directory === 'string' ? directory.split(/[\\/]/).filter((name) => name && name !== '.') : [];
  return names.slice(1).map((_, index) => `${names.slice(index + 1).join('/')}/`);
}

/** A layout, ready for all pages that have it. */
interface Wrapper {
  layout: Template;
  render: Render;
  warnOfSlips(body: string, file: File): void;
}

/** It makes no promise unless an engine does, since that would cost as much as a small layout. */
function wrap(body: string, wrappers: Wrapper[], file: File, fields: Variables): string | Promise<string> {
  let text = body;
  for (const [index, { layout, render, warnOfSlips }] of wrappers.entries()) {
    warnOfSlips(text, file);
    const made = render(layout, fields, text);
    if (typeof made !== 'string') return made.then((inner) => wrap(inner, wrappers.slice(index + 1), file, fields));
    text = made;
  }
  return text;
}

const asWrapped = (text: string): FileChange => ({ text, wraps: true });

/**
 * Wraps each page in the layout that its `layout` or `template` key names. A layout may name a parent in the same way.
 *
 * Of any page, `post.data` is the page and `post.content` its body, as in Eleventy and Jekyll. In Pug that is an error which says
 * what to write.
 */
export const layouts = feature('layouts', (input: Input, options: LayoutsOptions = {}): Node => {
  const types = { ...OPTIONS, ...TEMPLATE_OPTIONS };
  refusePluginOptions('layouts', options, types, options.directory === undefined ? folderHint(process.cwd()) : '');
  checkOptions('layouts', options, types);
  checkTemplateOptions('layouts', options);
  const { directory = 'layouts', ...settings } = options;
  const { pattern, default: fallback, maxDepth } = settings;
  const endings = endingsOf(directory);
  const renderer = new Renderer(settings);
  const uses = { [TEMPLATES]: templateTree(options.directory ?? usualFolder()) };
  const dropStrays: Callback = (_files, ctx) => {
    const templates = new Templates(ctx, directory, maxDepth);
    return ctx.each('**', (file) => (isStrayTemplate(file, templates, endings) ? null : undefined));
  };
  return metal(
    endings.length > 0 ? metal(input, dropStrays, { name: 'layouts folder', uses, cacheKey: { endings } }) : input,
    async (_files, ctx) => {
      const templates = new Templates(ctx, directory, maxDepth);
      const prepare = await renderer.start(ctx, templates);
      const wrappersFor = (choice: Choice): Wrapper[] =>
        chainFrom(choice, templates).map((layout, _, chain) => ({
          layout,
          render: prepare(layout, chain),
          warnOfSlips: slipWarner(ctx, layout, settings),
        }));
      await ctx.each(pattern ?? '**', (file) => {
        const takesDefault = fallback !== undefined && (pattern !== undefined || isPage(file.path));
        const choice = choiceIn(file.meta, {}) ?? (takesDefault && { name: fallback, place: {} });
        if (!choice || !file.isText) return undefined;
        const wrappers = ctx.memo(`layout ${choice.place.key} ${choice.name}`, () => wrappersFor(choice));
        const fields = fieldsOf(ctx.page(file.path) as Page, ctx);
        const text = prepare.asOnePage(() => wrap(withUnixLines(file.text), wrappers, file, fields));
        return typeof text === 'string' ? asWrapped(text) : text.then(asWrapped);
      });
    },
    {
      name: 'layouts',
      uses,
      lazy: { pattern: pattern ?? '**', text: true, store: false },
      ...renderer.remembering({ ...settings, endings }),
    },
  );
});
