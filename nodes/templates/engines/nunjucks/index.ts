import { type Data, didYouMean } from 'brocsmith';
import { layered } from '../../../site/data-layers.js';
import { compiledOnce } from '../../compiled.js';
import { keptInMacro } from '../../components.js';
import {
  type Engine,
  type EngineSettings,
  Html,
  type Rendering,
  type Template,
  type UserHelper,
} from '../../engine.js';
import { failure } from '../../failure.js';
import { compile, type Position } from './compile.js';
import { type Done, type Frame, library, type RenderFunction } from './library.js';
import { join, listMember, random } from './lists.js';
import { Scope } from './scope.js';

/** What `{% include … ignore missing %}` finds. */
const NOTHING = { render: (_variables: Data, _frame: Frame, done: Done<string>) => done(null, '') };

export default function nunjucks({ builtIn, helpers, filters, options }: EngineSettings): Engine {
  const { Environment, runtime: plain } = library();
  const env = new Environment([], { ...options });
  const compiled = compiledOnce((template) => compile(template, env));
  /** Rendering is synchronous, so there is one page at a time, at one position in a stack of templates. */
  let rendering: Rendering;
  let at: Position;
  const open: Template[] = [];

  function fail(error: unknown): never {
    throw failure(error, at.template, at.line);
  }

  /** Calls `action` with `template` on the stack. */
  function within(template: Template, action: () => void): void {
    const outer = at;
    open.push(template);
    try {
      rendering.templates.checkDepth(open);
      at = { template };
      action();
      at = outer;
    } finally {
      open.pop();
    }
  }

  function run(template: Template, variables: Data, frame = new plain.Frame()): { text: string; scope: Scope } {
    const { root, blocks } = compiled(template);
    const result = { text: '', scope: new Scope(env, variables, blocks) };
    frame.topLevel = true;
    within(template, () =>
      root(env, result.scope, frame, runtime, (error, text = '') => {
        result.text = error ? fail(error) : text;
      }),
    );
    return result;
  }

  function withPage(template: Template, variables: Data): Data {
    const keeps = keptInMacro(template);
    if (!keeps) return variables;
    const { context } = rendering;
    return layered([variables, new Proxy({}, { get: (_, name: string) => (keeps(name) ? context[name] : undefined) })]);
  }

  /** A template as compiled code uses it: to include, to import and to extend. */
  function loaded(template: Template): object {
    const { root, blocks } = compiled(template);
    return {
      blocks,
      rootRenderFunc: ((...args) => within(template, () => root(...args))) satisfies RenderFunction,
      render: (variables: Data, frame: Frame, done: Done<string>) =>
        done(null, run(template, withPage(template, variables), frame.push(true)).text),
      getExported(...args: [Done<Data>] | [Data, Frame, Done<Data>]) {
        const { scope } =
          args.length === 1
            ? run(template, withPage(template, {}))
            : run(template, withPage(template, args[0]), args[1].push());
        (args.at(-1) as Done<Data>)(null, scope.getExported());
      },
    };
  }

  /** Helpers know nothing of safe strings, or of the mark on keyword arguments. */
  function unmarked(value: unknown): unknown {
    if (value instanceof plain.SafeString) return String(value);
    if (typeof value !== 'object' || value === null || !Object.hasOwn(value, '__keywords')) return value;
    const { __keywords, ...named } = value as Data;
    return named;
  }

  const functions = new Map<string, UserHelper>();
  for (const [name, helper] of Object.entries(builtIn)) {
    functions.set(name, (...args) => {
      const value = helper(rendering, ...args.map(unmarked));
      return value instanceof Html ? new plain.SafeString(value.text) : value;
    });
  }
  const joinByKey = env.filters.join as UserHelper;
  env.filters.join = (list, separator = '', key) => (key ? joinByKey(list, separator, key) : join(list, separator));
  env.filters.random = (list) => random(rendering, list);
  Object.assign(env.filters, { ...Object.fromEntries(functions), ...env.filters }, helpers, options.filters, filters);
  for (const [name, helper] of Object.entries(helpers)) functions.set(name, helper);
  Object.assign(env.globals, options.globals);
  for (const [name, extension] of Object.entries(options.extensions ?? {})) env.addExtension(name, extension);

  const runtime = {
    ...plain,
    handleError: fail,
    memberLookup: (object: unknown, name: unknown) =>
      Array.isArray(object) ? listMember(object, name) : plain.memberLookup(object, name),
    // Helpers are no variables, so `{{ slug }}` is the page's key alone, and `slug(title)` works beside it.
    callWrap: (callee: unknown, name: string, scope: Scope, args: unknown[]) =>
      plain.callWrap(typeof callee === 'function' ? callee : (functions.get(name) ?? callee), name, scope, args),
  };

  Object.assign(env, {
    enter(position: Position): Position {
      const outer = at;
      at = position;
      return outer;
    },
    leave(outer: Position, value: unknown): unknown {
      at = outer;
      return value;
    },
    // Filters reach these two as `this.env`.
    renderString: (text: string, variables: Data = {}) =>
      run({ path: rendering.page.file.path, input: undefined, text: String(text) }, variables).text,
    render(name: string, variables: Data = {}): string {
      const template = rendering.templates.include(name, at.template, 'nunjucks');
      if (!template) throw new Error(rendering.templates.missing('template', name));
      return run(template, variables).text;
    },
    getFilter(name: string): UserHelper {
      if (Object.hasOwn(env.filters, name)) return env.filters[name] as UserHelper;
      throw new Error(`There is no filter "${name}".${didYouMean(name, Object.keys(env.filters))}`);
    },
    // Every use asks the tree again, which is what records it for the page.
    getTemplate(given: unknown, _eager: boolean, position: Position, ignoreMissing: boolean, done: Done<object>): void {
      at = position;
      const name = unmarked(given);
      if (typeof name !== 'string') throw new Error(`The name of a template must be text, not ${name}.`);
      const template = rendering.templates.include(name, position.template, 'nunjucks');
      if (!template && !ignoreMissing) throw new Error(rendering.templates.missing('template', name));
      done(null, template ? loaded(template) : NOTHING);
    },
  });

  return {
    markup: (text) => new plain.SafeString(text),
    render(template, page) {
      // A helper may render a template of its own.
      const outer = rendering;
      rendering = page;
      try {
        return run(template, page.context).text;
      } finally {
        rendering = outer;
      }
    },
  };
}
