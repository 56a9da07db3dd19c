import { type Data, didYouMean } from 'brocsmith';
import { compiledOnce } from '../../compiled.js';
import { keptInMacro } from '../../components.js';
import type { EngineSettings, UserHelper } from '../../engine.js';
import { failure } from '../../failure.js';
import type { Engine, Rendering } from '../../rendering.js';
import type { Template } from '../../template.js';
import { Variables } from '../../variables.js';
import { compile, type Position } from './compile.js';
import { frameClass } from './frame.js';
import { addFunctions, adopted, NOT_AWAITED, unmarked } from './functions.js';
import { type Done, type Frame, library, type RenderFunction } from './library.js';
import { giveUp, SameIncludes } from './same-includes.js';
import { Scope } from './scope.js';

const NO_PAGE = new Proxy({} as Rendering, { get: giveUp });

export default function nunjucks(settings: EngineSettings): Engine {
  const { templates } = settings.run;
  const { Environment, runtime: plain } = library();
  const env = new Environment([], { ...settings.options });
  const compiled = compiledOnce((template) => compile(template, env), settings.compiled);
  /** Rendering is synchronous, so there is one page at a time, at one position in a stack of templates. */
  let rendering: Rendering;
  let at: Position;
  const open: Template[] = [];
  // An extension may keep a count, and cannot be stopped.
  const same = settings.options.extensions ? undefined : new SameIncludes(settings.run.ctx);

  function fail(error: unknown): never {
    throw failure(error, at.template, at.line);
  }
  const runtime = { ...addFunctions(env, settings, () => rendering), handleError: fail, Frame: frameClass() };

  /** Calls `action` with `template` on the stack. */
  function within(template: Template, action: () => void): void {
    const outer = at;
    open.push(template);
    try {
      templates.checkDepth(open);
      at = { template };
      action();
      at = outer;
    } finally {
      open.pop();
    }
  }

  function run(template: Template, variables: Variables, frame = new runtime.Frame()): { text: string; scope: Scope } {
    const { root, blocks } = compiled(template);
    const scope = new Scope(env, variables, blocks);
    let text: string | undefined;
    frame.topLevel = true;
    within(template, () => {
      root(env, scope, frame, runtime, (error, made = '') => {
        text = error ? fail(error) : made;
      });
      if (text === undefined) fail(new Error(NOT_AWAITED));
    });
    return { text: text ?? '', scope };
  }

  /** The variables of `template` inside `outer`. Only those of an import without context have no shared ones. */
  function inside(outer: Variables, template: Template): Variables {
    const keeps = outer.shared ? undefined : keptInMacro(template);
    if (!keeps) return outer.inner();
    const own = (name: string): unknown => {
      const value = outer.own(name);
      return value === undefined && keeps(name) ? rendering.variables.get(name) : value;
    };
    return new Variables({ own, ownNames: () => outer.ownNames() });
  }

  function runForNoPage(template: Template, variables: Variables): string {
    const outer = [rendering, at] as const;
    // A `set` in a loop looks for a variable to change around the include, which counts as asking for that name.
    const around = Object.assign(new runtime.Frame(), { resolve: (name: string) => void variables.own(name) });
    rendering = NO_PAGE;
    try {
      return settings.calls.without(giveUp, () => run(template, variables.inner(), around.push(true)).text);
    } finally {
      [rendering, at] = outer;
    }
  }

  function runIncluded(template: Template, variables: Variables, frame: Frame): string {
    const name = `${open.length} ${template.input} ${template.path}`;
    const isLocal = (each: string): boolean => frame.lookup(each) !== undefined;
    const text =
      rendering === NO_PAGE ? undefined : same?.find(name, variables, isLocal, (none) => runForNoPage(template, none));
    return text ?? run(template, inside(variables, template), frame.push(true)).text;
  }

  /** Every use asks again, which is what records it for the page. */
  function find(given: unknown, ignoreMissing = false): Template | undefined {
    const name = unmarked(given);
    if (typeof name !== 'string') throw new Error(`The name of a template must be text, not ${name}.`);
    const template = templates.include(name, at.template, 'nunjucks');
    if (!template && !ignoreMissing) throw new Error(templates.missing('template', name));
    return template;
  }

  /** A component that can be imported as well as included leaves out its own output if it sees `isImported`. */
  function runImported(template: Template, outer: Variables, frame?: Frame): Data {
    const variables = inside(outer, template);
    const isComponent = keptInMacro(template) !== undefined;
    if (isComponent) variables.set('isImported', true);
    const { scope } = run(template, variables, frame);
    if (isComponent) variables.set('isImported', undefined);
    return scope.getExported();
  }

  /** A template as compiled code uses it: to import and to extend. */
  function loaded(template: Template): object {
    const { root, blocks } = compiled(template);
    return {
      blocks,
      rootRenderFunc: ((...args) => within(template, () => root(...args))) satisfies RenderFunction,
      getExported(...args: [Done<Data>] | [Data, Frame, Done<Data>]) {
        if (args.length === 1) return args[0](null, runImported(template, Variables.over({})));
        return args[2](null, runImported(template, Variables.over(args[0]), args[1].push()));
      },
    };
  }

  Object.assign(env, {
    include(ignoreMissing: boolean, scope: Scope, frame: Frame, name: unknown): string {
      const template = find(name, ignoreMissing);
      return template ? runIncluded(template, scope.variables, frame) : '';
    },
    enter(position: Position): Position {
      const outer = at;
      at = position;
      return outer;
    },
    leave(outer: Position, value: unknown): unknown {
      at = outer;
      return adopted(value);
    },
    // Filters reach these two as `this.env`.
    renderString: (text: string, variables: Data = {}) =>
      run({ path: rendering.page.file.path, input: undefined, text: String(text) }, Variables.over(variables)).text,
    render: (name: string, variables: Data = {}) => run(find(name) as Template, Variables.over(variables)).text,
    getFilter(name: string): UserHelper {
      if (Object.hasOwn(env.filters, name)) return env.filters[name] as UserHelper;
      throw new Error(`There is no filter "${name}".${didYouMean(name, Object.keys(env.filters))}`);
    },
    getTemplate(name: unknown, _eager: boolean, _from: string, _ignoreMissing: boolean, done: Done<object>): void {
      done(null, loaded(find(name) as Template));
    },
  });

  return {
    markup: (text) => new plain.SafeString(text),
    render(template, page) {
      // A helper may render a template of its own.
      const outer = rendering;
      rendering = page;
      try {
        return run(template, page.variables.inner()).text;
      } finally {
        rendering = outer;
      }
    },
  };
}
