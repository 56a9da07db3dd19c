import { BuildError, type Context, checkOptions, type Data, type Input, type MetalOptions } from 'brocsmith';
import { checkTemplateOptions, TEMPLATE_OPTIONS, type TemplateOptions } from '../shared/templates/options.js';
import { Renderer } from '../shared/templates/renderer.js';
import { TEMPLATES, Templates } from '../shared/templates/templates.js';
import { Fields, Variables } from '../shared/templates/variables.js';
import { templateTree } from './template-tree.js';

/** Renders the template `name`, given with or without its extension. It sees `variables` over tree-wide data. */
export type RenderTemplate = (name: string, variables?: Data) => Promise<string>;

export interface NodeTemplates {
  /** To be spread into the options of `metal`. */
  options: Required<Pick<MetalOptions, 'uses' | 'cacheKey' | 'calls'>>;
  /** To be called once in the node's callback, before any `each` or `gather`. */
  open(ctx: Context): Promise<RenderTemplate>;
}

/** Lets a node render the templates of a folder, with the engines, partials and helpers that `layouts` has. */
export function templatesIn(directory: Input, options: TemplateOptions = {}): NodeTemplates {
  checkOptions('templatesIn', options, TEMPLATE_OPTIONS);
  checkTemplateOptions('templatesIn', options);
  const renderer = new Renderer(options);
  return {
    options: { uses: { [TEMPLATES]: templateTree(directory) }, ...renderer.remembering({ ...options }) },
    async open(ctx) {
      if (!ctx.inputs[TEMPLATES])
        throw new Error('The node lacks its templates. Spread their "options" into those of metal.');
      const templates = new Templates(ctx, directory, options.maxDepth);
      const prepare = await renderer.start(ctx, templates);
      return async (name, variables = {}) => {
        const { template, render } = ctx.memo(`template ${name}`, () => {
          const template = templates.find(name);
          if (!template) throw new BuildError(templates.missing('template', name));
          return { template, render: prepare(template, [template]) };
        });
        return render(template, new Variables(new Fields(variables)));
      };
    },
  };
}
