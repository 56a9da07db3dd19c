import { BuildError, type Data, didYouMean, type Place } from 'brocsmith';
import type { HelperDelegate, HelperOptions, RuntimeOptions } from 'handlebars';
import { lazily } from '../../libraries/lazily.js';
import { lineAt, withUnixLines } from '../../text/lines.js';
import { compiledOnce } from '../compiled.js';
import { type Engine, type EngineSettings, Html, type Rendering, type Template } from '../engine.js';
import { failure } from '../failure.js';

// Its one-file build loads in a third of the time.
const library = lazily<typeof import('handlebars')>('handlebars/dist/handlebars.js');

type Call = Omit<HelperOptions, 'fn'> & { fn?: HelperOptions['fn']; name: string; loc: hbs.AST.SourceLocation };
type ResolvePartial = (partial: unknown, context: unknown, options: { name: string; fn?: unknown }) => unknown;

/** Each template is parsed with its place as its name, which Handlebars hands to every helper that it calls. */
function placeOf({ loc }: Call): Place {
  return { ...JSON.parse(loc.source), line: loc.start.line, column: loc.start.column + 1 };
}

/** How to write the first tag of `line` that has a filter, as in Nunjucks. */
function withoutFilter(line: string): string {
  const [tag, value, filter, args = ''] = /\{\{\s*([^{}|]+?)\s*\|\s*(\w+)(?:\(([^()]*)\))?\s*\}\}/.exec(line) ?? [];
  if (tag === undefined) return 'For {{ date | formatDate }}, write {{formatDate date}}.';
  if (filter === 'safe' || filter === 'raw') return `For ${tag}, write {{{${value}}}}.`;
  return `For ${tag}, write {{${[filter, value, ...(args.match(/(?:"[^"]*"|'[^']*'|[^,\s])+/g) ?? [])].join(' ')}}}.`;
}

function syntaxError(error: Error & { lineNumber?: number }, { path, input, text }: Template): BuildError {
  const line = error.lineNumber ?? Number(/ on line (\d+)/.exec(error.message)?.[1] ?? 1);
  // Its own line numbers leave out front matter, so they are dropped from the text.
  const told = error.message.replace(/ on line \d+| - \d+:\d+$/g, '');
  // What the parser's list of tokens means in the commonest cases.
  const reason = told
    .replace(/Expecting .*'OPEN_ENDBLOCK'.* got 'EOF'/, 'A block is never closed. Each {{#name}} needs its {{/name}}.')
    .replace(
      /Expecting .* got 'CLOSE_BLOCK_PARAMS'/,
      () => `Handlebars has no filters. ${withoutFilter(withUnixLines(text).split('\n')[line - 1] ?? '')}`,
    );
  return new BuildError(reason, { path, input, line, cause: error });
}

export default function handlebars({ builtIn, helpers, options: compileOptions }: EngineSettings): Engine {
  const env = library().create();
  /** Rendering is synchronous, so there is one page at a time, with a stack of the templates that it is in. */
  let rendering: Rendering;
  let open: Template[] = [];

  /**
   * Handlebars wraps each of its helpers anew for every page. So the built-in ones are not registered, and a template
   * is handed those whose names are in its text.
   */
  const offered = new Map<string, HelperDelegate>();

  const compile = compiledOnce((template) => {
    const words = new Set(template.text.match(/\w+/g));
    const named = Object.fromEntries([...offered].filter(([name]) => words.has(name)));
    try {
      const srcName = JSON.stringify({ path: template.path, input: template.input });
      // Indenting a partial would change the text of a <pre> in it.
      const compiled = env.compile(env.parseWithoutProcessing(withUnixLines(template.text), { srcName }), {
        preventIndent: true,
        ...compileOptions,
      });
      return (context: unknown, caller?: RuntimeOptions): string =>
        compiled(context, caller ? { ...caller, helpers: { ...caller.helpers, ...named } } : { helpers: named });
    } catch (error) {
      throw syntaxError(error as Error, template);
    }
  });

  function run(template: Template, context: unknown, options?: RuntimeOptions): string {
    open.push(template);
    try {
      rendering.templates.checkDepth(open);
      return compile(template)(context, options);
    } catch (error) {
      throw failure(error, template, (error as { lineNumber?: number }).lineNumber);
    } finally {
      open.pop();
    }
  }

  function asHelper(
    name: string,
    needsArguments: boolean,
    call: (self: Data, args: unknown[], options: Call) => unknown,
  ): HelperDelegate {
    return function (this: Data, ...args: unknown[]) {
      const options = args.pop() as Call;
      try {
        const bare = args.length === 0 && Object.keys(options.hash).length === 0;
        const own = bare && typeof this === 'object' && this !== null && Object.hasOwn(this, name);
        if (!own && !(bare && needsArguments)) return call(this, args, options);
        // `{{slug}}` means the page's key, not the helper of that name.
        const value = own ? this[name] : undefined;
        return options.fn ? env.helpers.blockHelperMissing?.call(this, value, options) : value;
      } catch (error) {
        if (error instanceof BuildError && error.path !== undefined) throw error;
        throw new BuildError(`${name}: ${(error as Error).message}`, { ...placeOf(options), cause: error });
      }
    };
  }

  for (const [name, helper] of Object.entries(builtIn)) {
    const adapted = asHelper(name, helper.length > 1, (self, args, { hash, fn, inverse }) => {
      const value = helper(rendering, ...args, ...(Object.keys(hash).length > 0 ? [hash] : []));
      if (fn) return value ? fn(self) : inverse(self);
      return value instanceof Html ? new env.SafeString(value.text) : value;
    });
    if (!Object.hasOwn(helpers, name)) offered.set(name, adapted);
  }
  for (const [name, helper] of Object.entries(helpers))
    env.registerHelper(
      name,
      asHelper(name, false, (self, args, options) => helper.call(self, ...args, options)),
    );
  env.registerHelper('helperMissing', (...args: unknown[]) => {
    const options = args.pop() as Call;
    if (args.length === 0) return undefined;
    throw new BuildError(
      `There is no helper "${options.name}".${didYouMean(options.name, [...Object.keys(env.helpers), ...offered.keys()])}`,
      placeOf(options),
    );
  });

  // Partials are looked up as they are used, so that a page depends on those alone.
  const resolveInline = env.VM.resolvePartial as ResolvePartial;
  const resolvePartial: ResolvePartial = (partial, context, options) => {
    const inline = resolveInline(partial, context, options);
    if (inline) return inline;
    const from = open.at(-1) as Template;
    const name = String(options.name);
    const template = rendering.templates.include(name, from, 'handlebars');
    if (template) return (scope: unknown, runtime: RuntimeOptions) => run(template, scope, runtime);
    if (options.fn) return undefined;
    const mention = [...from.text.matchAll(/\{\{~?>\s*["']?([^\s"'}~]+)/g)].find((match) => match[1] === name);
    const line = mention && lineAt(from.text, mention.index);
    throw new BuildError(rendering.templates.missing('partial', name), { path: from.path, input: from.input, line });
  };
  Object.assign(env, { VM: { ...env.VM, resolvePartial } });

  return {
    markup: (text) => new env.SafeString(text),
    render(template, page) {
      // A helper may render a template of its own.
      const outer = [rendering, open] as const;
      rendering = page;
      open = [...open];
      try {
        return run(template, page.context);
      } finally {
        [rendering, open] = outer;
      }
    },
  };
}
