import { type OptionsOf, option, refuse } from 'brocsmith';
import type { UserHelper } from './engine.js';

export const TEMPLATE_OPTIONS = {
  /**
   * The engine for all templates. By name, or a jstransformer. By default each template's extension decides.
   *
   * A jstransformer decides for itself what it escapes. It reads includes from the disk, so `directory` must be a path and the
   * included files have no front matter. Its pages are rendered again when any template or any of their keys changes. They are
   * rendered in every build if a template has `../` in it, or if the engine is given as an object.
   */
  engine: option<string | object>('string', 'object'),
  /**
   * Options for the engine's own library, such as `{ trimBlocks: true }` for Nunjucks. Nunjucks takes `autoescape`, `trimBlocks`,
   * `lstripBlocks`, `throwOnUndefined` and `tags`, and also `filters`, `globals` and `extensions`, each an object by name. An
   * asynchronous extension is an error. `extensions`, and any other function outside `filters` and `globals`, make every
   * `brocsmith build` render all pages.
   */
  engineOptions: 'object',
  /**
   * Functions that templates can call, besides the built-in ones, or the name of a module that exports them.
   *
   * A function that uses only its arguments is checked by its code. The calls of any other are repeated in the next build, each
   * page's in their order, so it may be called when no page is rendered. It may put something aside for later in the same page.
   * If it takes `this`, a block, named arguments, a safe string or a list that the template made, every page that called it is
   * rendered again. So it is with any function that takes or returns a class instance, as `moment` does, or returns a promise.
   *
   * After an `async` function has answered, the template starts again, so the page's other functions are called more than once. A
   * file that a function reads through `node:fs` is watched. An edit to a named module, or to a file that it imports, renders all
   * pages.
   */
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
