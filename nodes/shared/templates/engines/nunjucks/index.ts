import { type Data, didYouMean } from 'brocsmith';
import { compiledOnce } from '../../compiled.js';
import { keptInMacro } from '../../components.js';
import type { EngineSettings, UserHelper } from '../../engine.js';
import { failure } from '../../failure.js';
import type { Engine, Rendering } from '../../rendering.js';
import type { Template } from '../../template.js';
import { LIVE, Variables } from '../../variables.js';
import { compile, type Position } from './compile.js';
import { Frame } from './frame.js';
import { addFunctions, adopted, isKeywords, unmarked } from './functions.js';
import { type Done, library, type RenderFunction } from './library.js';
import { Scope } from './scope.js';

export default function nunjucks(settings: EngineSettings): Engine {
  const { ctx, templates, reuse } = settings.stage;
  const { Environment, runtime: plain } = library();
  const env = new Environment([], { ...settings.options });
  const compiled = compiledOnce((template) => compile(template, env), settings.compiled);
  /** Rendering is synchronous, so there is one page at a time, at one position in a stack of templates. */
  let rendering: Rendering;
  let at: Position;
  const open: Template[] = [];

  function fail(error: unknown): never {
    throw failure(error, at.template, at.line);
  }
  const runtime = { ...addFunctions(env, settings, () => rendering), handleError: fail };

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

  function forPage(page: Rendering, action: () => string): string {
    const outer = rendering;
    rendering = page;
    try {
      return action();
    } finally {
      rendering = outer;
    }
  }

  function run(template: Template, variables: Variables, frame = new Frame()): { text: string; scope: Scope } {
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

  /** Every use asks again, which is what records it for the page. */
  function find(given: unknown, position: Position, ignoreMissing = false): Template | undefined {
    at = position;
    const name = unmarked(given);
    if (typeof name !== 'string') throw new Error(`The name of a template must be text, not ${name}.`);
    const template = templates.include(name, position.template, 'nunjucks');
    if (!template && !ignoreMissing) throw new Error(templates.missing('template', name));
    return template;
  }

  function include(position: Position, ignoreMissing: boolean, scope: Scope, frame: Frame, name: unknown): string {
    const template = find(name, position, ignoreMissing);
    if (!template) return '';
    if (!reuse.isWorthTrying(template.path))
      return run(template, inside(scope.variables, template), frame.push(true)).text;
    const scopes = [scope.variables, new Variables(frame)];
    return reuse.render(template.path, rendering, [template.input, open.length], scopes, (page, [outer, around]) => {
      const inner = frame.seenThrough(around as Variables, reuse.spoil);
      return forPage(page, () => run(template, inside(outer as Variables, template), inner).text);
    });
  }

  function reusable(macro: UserHelper, position: Position, scope: Scope): UserHelper {
    return (...args) => {
      if (!reuse.isWorthTrying(position)) return macro(...args);
      const named = isKeywords(args.at(-1)) ? Object.entries(args.at(-1)).flat() : [];
      const given = [
        open.length,
        args.length,
        named.length,
        ...args.slice(0, named.length > 0 ? -1 : undefined),
        ...named,
      ];
      const outer = scope.variables;
      const text = reuse.render(position, rendering, given, [outer], (page, [seen]) => {
        scope.variables = seen as Variables;
        try {
          return forPage(page, () => String(macro(...args)));
        } finally {
          scope.variables = outer;
        }
      });
      return new plain.SafeString(text);
    };
  }

  /** With `this`, a function of the user's could leave something in a library's scope for the next page. */
  const sharesLibraries = !settings.usesThis && env.extensionsList.length === 0;

  /** A component that can be imported as well as included leaves out its own output if it sees `isImported`. */
  function runImported(template: Template, outer: Variables, frame?: Frame): Data {
    const variables = inside(outer, template);
    const isComponent = keptInMacro(template) !== undefined;
    if (isComponent) variables.set('isImported', true);
    const { scope } = run(template, variables, frame);
    if (isComponent) variables.set('isImported', undefined);
    return scope.getExported();
  }

  function isLibrary(template: Template | undefined, importers: readonly string[] = []): boolean {
    if (template?.input === undefined || importers.includes(template.path)) return false;
    const leadsToLibrary = (name: string): boolean =>
      isLibrary(templates.include(name, template, 'nunjucks'), [...importers, template.path]);
    return compiled(template).libraryImports?.every(leadsToLibrary) ?? false;
  }

  /** What an import without context gives. A library is run once, and its macros are then the same for every page. */
  function exportsOf(template: Template): Data {
    const load = (): Data => runImported(template, Variables.over({}));
    const share = (): Data | undefined => {
      if (!isLibrary(template)) return undefined;
      const macros = load();
      Object.values(macros).forEach(Object.freeze);
      return Object.freeze(macros);
    };
    const mayShare = sharesLibraries && template.input !== undefined;
    return (mayShare && ctx.memo(`library ${open.length} ${template.path}`, share)) || load();
  }

  /** A template as compiled code uses it: to import and to extend. */
  function loaded(template: Template): object {
    const { root, blocks } = compiled(template);
    return {
      blocks,
      rootRenderFunc: ((...args) => within(template, () => root(...args))) satisfies RenderFunction,
      getExported(...args: [Done<Data>] | [Data, Frame, Done<Data>]) {
        if (args.length === 1) return args[0](null, exportsOf(template));
        return args[2](null, runImported(template, Variables.over(args[0]), args[1].push()));
      },
    };
  }

  Object.assign(env, {
    [LIVE]: true,
    include,
    reusable,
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
    render: (name: string, variables: Data = {}) => run(find(name, at) as Template, Variables.over(variables)).text,
    getFilter(name: string): UserHelper {
      if (Object.hasOwn(env.filters, name)) return env.filters[name] as UserHelper;
      throw new Error(`There is no filter "${name}".${didYouMean(name, Object.keys(env.filters))}`);
    },
    getTemplate(name: unknown, _eager: boolean, position: Position, _ignoreMissing: boolean, done: Done<object>): void {
      done(null, loaded(find(name, position) as Template));
    },
  });

  return {
    markup: (text) => new plain.SafeString(text),
    // A helper may render a template of its own.
    render: (template, page) => forPage(page, () => run(template, page.variables.inner()).text),
  };
}
