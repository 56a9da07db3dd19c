import { type OptionsOf, option, refuse } from 'brocsmith';
import type { UserHelper } from './engine.js';

export const TEMPLATE_OPTIONS = {
  /** The engine for all templates. By name, or a jstransformer. By default each template's extension decides. */
  engine: option<string | object>('string', 'object'),
  /** Options for the engine's own library, such as `{ trimBlocks: true }` for Nunjucks. */
  engineOptions: 'object',
  /** Functions that templates can call, besides the built-in ones, or the name of a module that exports them. */
  helpers: option<Record<string, UserHelper> | string>('object', 'string'),
  /** Filters for Nunjucks, Liquid and Pug, or the name of a module that exports them. */
  filters: option<Record<string, UserHelper> | string>('object', 'string'),
  /** Values that every template sees, such as a library. They are read-only. */
  locals: 'object',
  /** How deep templates may include or wrap each other. By default 100. */
  maxDepth: 'count',
} as const;

/** What every node that renders templates accepts. */
export interface TemplateOptions extends OptionsOf<typeof TEMPLATE_OPTIONS> {}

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
