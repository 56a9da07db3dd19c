import { BuildError, type Data, didYouMean } from 'brocsmith';
import { lineAt, withUnixLines } from '../../text/lines.js';
import { compiledOnce } from '../compiled.js';
import { type Engine, type EngineSettings, Html, type Rendering, type Template } from '../engine.js';
import { failure } from '../failure.js';

type Token = [type: string, name: string, start: number, ...rest: unknown[]];

interface View {
  view: unknown;
  push(view: unknown): View;
  lookup(name: string): unknown;
}

interface Writer {
  templateCache: unknown;
  parse(text: string, tags?: string[]): Token[];
  renderTokens(tokens: Token[], view: View, partials: unknown, text: string, config: Data): string;
  renderPartial(token: Token, view: View): string;
  indentPartial(text: string, indentation: unknown, followsText: unknown): string;
}

interface Mustache {
  Context: new (view: unknown, parent?: View) => View;
  Writer: new () => Writer;
  escape(value: unknown): string;
}

const ARGUMENT = /(?:([\w-]+)=)?(?:"([^"]*)"|'([^']*)'|(\S+))/g;

/** The arguments in a tag such as `formatDate date "long" locale="de"`, with the named ones as a last object. */
function argumentsIn(text: string, view: View): unknown[] {
  const args: unknown[] = [];
  const named: [string, unknown][] = [];
  for (const [, key, double, single, word = ''] of text.matchAll(ARGUMENT)) {
    const literal = /^(true|false|null|-?(0|[1-9]\d*)(\.\d+)?)$/.test(word);
    const found = double ?? single ?? (literal ? JSON.parse(word) : view.lookup(word));
    if (key === undefined) args.push(found);
    else named.push([key, found]);
  }
  return named.length > 0 ? [...args, Object.fromEntries(named)] : args;
}

export default function mustache({ builtIn, helpers, options }: EngineSettings, library: Mustache): Engine {
  /** Rendering is synchronous, so there is one page at a time, with a stack of the templates that it is in. */
  let rendering: Rendering;
  const open: { template: Template; text: string }[] = [];
  const escapeText = options.escape ?? library.escape;
  const config = {
    tags: options.tags,
    escape: (value: unknown) => (value instanceof Html ? value.text : escapeText(value)),
  };

  /** Mustache has no calls, but a name may hold spaces. So a name that no data has is tried as a helper with arguments. */
  class Calling extends library.Context {
    override push(view: unknown): View {
      return new Calling(view, this);
    }

    override lookup(tag: string): unknown {
      const value = super.lookup(tag);
      if (value !== undefined) return value;
      const [, name = '', rest = ''] = /^(\S+)\s*([\s\S]*)/.exec(tag) ?? [];
      const own = Object.hasOwn(helpers, name) ? helpers[name] : undefined;
      if (own) return own.apply(this.view, argumentsIn(rest, this));
      const helper = Object.hasOwn(builtIn, name) ? builtIn[name] : undefined;
      if (helper) return rest || helper.length <= 1 ? helper(rendering, ...argumentsIn(rest, this)) : undefined;
      // Without quotes it could be a key with spaces that this page lacks.
      if (!/["']/.test(rest)) return undefined;
      throw new BuildError(`There is no helper "${name}".${didYouMean(name, Object.keys({ ...builtIn, ...helpers }))}`);
    }
  }

  class Locating extends library.Writer {
    override renderTokens(tokens: Token[], view: View, partials: unknown, text: string): string {
      const file = open.at(-1) as (typeof open)[number];
      let output = '';
      for (const token of tokens) {
        try {
          output += super.renderTokens([token], view, partials, text, config);
        } catch (error) {
          // Text that a lambda renders has no lines of its own, and the section around it takes the blame.
          throw text === file.text ? failure(error, file.template, lineAt(text, token[2])) : error;
        }
      }
      return output;
    }

    override renderPartial([, name, , , before, tagIndex, followsText]: Token, view: View): string {
      const template = rendering.templates.include(name, open.at(-1)?.template as Template, 'mustache');
      if (!template) throw new BuildError(rendering.templates.missing('partial', name));
      // It is the partial's own lines that are indented, and not those of a value that it prints.
      const indents = tagIndex === 0 && before;
      const text = indents ? this.indentPartial(withUnixLines(template.text), before, followsText) : template.text;
      return run({ ...template, text }, view);
    }
  }
  const writer = new Locating();
  writer.templateCache = undefined;

  const compile = compiledOnce((template) => {
    const text = withUnixLines(template.text);
    try {
      return { text, tokens: writer.parse(text, options.tags) };
    } catch (error) {
      const [, reason, offset] = /^(.*) at (\d+)$/s.exec((error as Error).message) ?? [];
      throw failure(
        error,
        template,
        offset ? lineAt(text.trimEnd(), Number(offset)) : undefined,
        reason && `${reason}.`,
      );
    }
  });

  function run(template: Template, view: View): string {
    const { text, tokens } = compile(template);
    open.push({ template, text });
    try {
      rendering.templates.checkDepth(open.map((file) => file.template));
      return writer.renderTokens(tokens, view, undefined, text);
    } finally {
      open.pop();
    }
  }

  return {
    markup: (text) => new Html(text),
    render(template, page) {
      // A helper may render a template of its own.
      const outer = rendering;
      rendering = page;
      try {
        return run(template, new Calling(page.context));
      } finally {
        rendering = outer;
      }
    },
  };
}
