/** The user's shortcodes: templates in their folder, and components. */
import { posix } from 'node:path';
import { type Context, type Data, type File, type Input, merge, type Page, source } from 'brocsmith';
import { componentTemplate } from '../../shared/templates/components.js';
import { fieldsOf, type Prepare } from '../../shared/templates/renderer.js';
import { slipWarner } from '../../shared/templates/slips.js';
import type { Template } from '../../shared/templates/template.js';
import type { Templates } from '../../shared/templates/templates.js';
import { Variables } from '../../shared/templates/variables.js';
import { builtIn } from './built-in.js';
import type { Call } from './call.js';

export const USUAL_FOLDER = 'layouts/shortcodes';

/** The page's keys that helpers need for words and URLs. Its others would pass for arguments that were not given. */
const OF_THE_PAGE = new Set(['lang', 'dir', 'localePrefix']);

/** A folder of shortcodes comes with the folder `components` beside it. */
export function shortcodeTree(shortcodes: Input | undefined): Input {
  if (shortcodes !== undefined && typeof shortcodes !== 'string') return shortcodes;
  const components = posix.join(shortcodes ?? USUAL_FOLDER, '../components');
  const own = source(shortcodes ?? USUAL_FOLDER, { optional: shortcodes === undefined });
  return merge([source(components, { optional: true }), own], { overwrite: true });
}

export class ShortcodeTemplates {
  constructor(
    private readonly ctx: Context,
    private readonly templates: Templates,
    private readonly prepare: Prepare,
  ) {}

  /** The template for a call. Each look is recorded for the page, so a new template reaches the pages that waited for it. */
  for({ name, isDirective }: Call): Template | undefined {
    if (name.includes(':')) return undefined;
    return this.ctx.memo(`shortcode ${isDirective} ${name}`, () => {
      const own = this.templates.find(name);
      if (own || (builtIn(name) && !isDirective)) return own;
      const component = componentTemplate(this.ctx, this.templates, name, 'njk');
      if (!component) return undefined;
      // Another tool's `<Search>` or `{{< cards >}}` means neither a shipped component nor a section, whose fields are its own.
      const isSection = /(^|\/)sections\//.test(component.path);
      if (isDirective) return isSection && builtIn(name) ? undefined : component;
      return !isSection && this.templates.at(component.path) ? component : undefined;
    });
  }

  render(template: Template, { args, unnamed = [] }: Call, contents: string, file: File): string | Promise<string> {
    const { ctx } = this;
    const page = fieldsOf(ctx.page(file.path) as Page, ctx);
    const given: Data = { args: unnamed, section: { ...args, contents }, ...args, page: page.view };
    const fields = new Variables({
      own: (name) => (Object.hasOwn(given, name) ? given[name] : OF_THE_PAGE.has(name) ? page.get(name) : undefined),
      ownNames: () => Object.keys(given),
    });
    slipWarner(ctx, template, {})(contents, file);
    return ctx.memo(`render ${template.path}`, () => this.prepare(template, []))(template, fields, contents);
  }
}
