import {
  BuildError,
  checkOptions,
  type Data,
  type Input,
  metal,
  type Node,
  type Page,
  type Pattern,
  type Place,
  refuse,
} from 'brocsmith';
import { dataLayers, layered } from './templates/context.js';
import type { Template, UserHelper } from './templates/engine.js';
import { Engines, problemWithEngine } from './templates/registry.js';
import { TEMPLATES, Templates, templateTree } from './templates/templates.js';
import { withUnixLines } from './text/lines.js';

export interface LayoutsOptions {
  /** The folder of layouts and partials, or a node. By default `layouts`. */
  directory?: Input;
  /** The files to wrap. By default every file that names a layout, and with `default` all HTML. */
  pattern?: Pattern;
  /** The layout for pages that name none. `layout: false` keeps a page out of it. */
  default?: string;
  /** The engine for all layouts. By default each layout's extension decides. */
  engine?: string;
  /** Functions that templates can call, besides the built-in ones. */
  helpers?: Record<string, UserHelper>;
  /** Values that every template sees, such as a library. */
  locals?: Data;
  /** How deep templates may include each other. By default 100. */
  maxDepth?: number;
}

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
    choice = choiceIn(templates.metaOf(layout), { path: layout.path, input: layout.input });
  }
  return chain;
}

/** Wraps each page in the layout that its `layout` or `template` key names. A layout may name a parent in the same way. */
export function layouts(input: Input, options: LayoutsOptions = {}): Node {
  checkOptions('layouts', options, {
    directory: 'input',
    pattern: 'glob',
    default: 'string',
    engine: 'string',
    helpers: 'object',
    locals: 'object',
    maxDepth: 'count',
  });
  const { directory = 'layouts', ...settings } = options;
  const { pattern, default: fallback, engine, helpers = {}, locals = {}, maxDepth = 100 } = settings;
  const problem = engine && problemWithEngine(engine);
  if (problem) refuse('layouts', problem);
  for (const [name, helper] of Object.entries(helpers)) {
    if (typeof helper !== 'function')
      refuse('layouts', `The helper "${name}" must be a function. Other values go in "locals".`);
  }
  const engines = new Engines(engine, { helpers });
  const shown = typeof directory === 'string' ? directory.replace(/\/*$/, '/') : 'the layouts';
  return metal(
    input,
    (_files, ctx) => {
      const templates = new Templates(ctx, shown, maxDepth);
      return ctx.each(pattern ?? '**', async (file) => {
        const takesDefault = fallback !== undefined && (pattern !== undefined || /\.html?$/i.test(file.path));
        const choice = choiceIn(file.meta, {}) ?? (takesDefault && { name: fallback, place: {} });
        if (!choice || !file.isText) return undefined;
        const page = ctx.page(file.path) as Page;
        const chain = chainFrom(choice, templates);
        const beneath = [
          page,
          ...chain.map((layout) => templates.metaOf(layout)),
          locals,
          ...dataLayers(ctx.data, page),
        ];
        let contents = withUnixLines(file.text);
        for (const layout of chain) {
          const context = layered([{ contents }, ...beneath]);
          contents = await (await engines.for(layout)).render(layout, { context, page, templates, ctx });
        }
        return { text: contents, wraps: true };
      });
    },
    { name: 'layouts', uses: { [TEMPLATES]: templateTree(directory) }, cacheKey: settings },
  );
}
