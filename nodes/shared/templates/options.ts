import { type Data, type OptionTypes, refuse } from 'brocsmith';
import type { UserHelper } from './engine.js';

/** What every node that renders templates accepts. */
export interface TemplateOptions {
  /** The engine for all templates. By name, or a jstransformer. By default each template's extension decides. */
  engine?: string | object;
  /** Options for the engine's own library, such as `{ trimBlocks: true }` for Nunjucks. */
  engineOptions?: Data;
  /** Functions that templates can call, besides the built-in ones, or the name of a module that exports them. */
  helpers?: Record<string, UserHelper> | string;
  /** Filters for Nunjucks, Liquid and Pug, or the name of a module that exports them. */
  filters?: Record<string, UserHelper> | string;
  /** Values that every template sees, such as a library. They are read-only. */
  locals?: Data;
  /** How deep templates may include or wrap each other. By default 100. */
  maxDepth?: number;
}

export const TEMPLATE_OPTIONS: OptionTypes<TemplateOptions> = {
  engine: ['string', 'object'],
  engineOptions: 'object',
  helpers: ['object', 'string'],
  filters: ['object', 'string'],
  locals: 'object',
  maxDepth: 'count',
};

/** Checks what the types of the options do not tell. */
export function checkTemplateOptions(node: string, { helpers = {}, filters = {} }: TemplateOptions): void {
  for (const [kind, functions] of Object.entries({ helper: helpers, filter: filters })) {
    if (typeof functions === 'string') continue;
    for (const [name, value] of Object.entries(functions)) {
      if (typeof value !== 'function')
        refuse(node, `The ${kind} "${name}" must be a function. Other values go in "locals".`);
    }
  }
}
