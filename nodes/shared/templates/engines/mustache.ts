import { BuildError, type Data, didYouMean } from 'brocsmith';
import { lineAt, withUnixLines } from '../../text/lines.js';
import { brokenTagIn } from '../broken-tags.js';
import { compiledOnce } from '../compiled.js';
import { type EngineSettings, Html } from '../engine.js';
import { failure } from '../failure.js';
import { memberByOtherName } from '../other-names.js';
import type { Engine, Rendering } from '../rendering.js';
import type { Template } from '../template.js';

type Token = [type: string, name: string, start: number, ...rest: unknown[]];

interface Parsed {
  text: string;
  tokens: Token[];
}

interface View {
  view: unknown;
  parent?: View;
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

const runsOn = (tokens: readonly Token[]): boolean =>
  tokens.some(
    ([type, name, , , inner]) =>
      (type !== 'text' && type !== '!' && name.replace(/"[^"\n]*"/g, '').includes('{{')) ||
      (Array.isArray(inner) && runsOn(inner)),
  );

export default function mustache(settings: EngineSettings, library: Mustache): Engine {
  const { builtIn, helpers, options } = settings;
  const { templates } = settings.run;
  /** Rendering is synchronous, so there is one page at a time, with a stack of the templates that it is in. */
  let rendering: Rendering;
  const open: Template[] = [];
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
      const [, path, other, key] = /^(?:(\S+)\.)?(data|content|templateContent)(?:\.(\S+))?$/.exec(tag) ?? [];
      const member = other && memberByOtherName(path ? super.lookup(path) : this.view, other);
      if (member) return key ? new library.Context(member).lookup(key) : member;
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
      const file = open.at(-1) as Template;
      let output = '';
      for (const token of tokens) {
        try {
          output += super.renderTokens([token], view, partials, text, config);
        } catch (error) {
          // Text that a lambda renders has no lines of its own, and the section around it takes the blame.
          throw text === file.text ? failure(error, file, lineAt(text, token[2])) : error;
        }
      }
      return output;
    }

    override renderPartial([, name, , , before, tagIndex, followsText]: Token, view: View): string {
      const template = templates.include(name, open.at(-1) as Template, 'mustache');
      if (!template) throw new BuildError(templates.missing('partial', name));
      const plain = compile(template);
      // It is the partial's own lines that are indented, and not those of a value that it prints.
      const indent = tagIndex === 0 && before ? `${followsText} ${before}` : '';
      if (indent && !plain.byIndent.has(indent))
        plain.byIndent.set(indent, parse(template, this.indentPartial(plain.text, before, followsText)));
      return run(template, view, plain.byIndent.get(indent) ?? plain);
    }
  }
  const writer = new Locating();
  writer.templateCache = undefined;

  function parse(template: Template, text: string): Parsed {
    const hasUsualTags = !options.tags && !text.includes('{{=');
    try {
      const tokens = writer.parse(text, options.tags);
      // Mustache takes all up to the end of the next tag for the name of one that is left open.
      if (hasUsualTags && runsOn(tokens)) throw new Error('A tag is not closed.');
      return { text, tokens };
    } catch (error) {
      const broken = hasUsualTags && brokenTagIn({ ...template, text }, 'mustache', error);
      if (broken) throw broken;
      const [, reason, offset] = /^(.*) at (\d+)$/s.exec((error as Error).message) ?? [];
      throw failure(
        error,
        template,
        offset ? lineAt(text.trimEnd(), Number(offset)) : undefined,
        reason && `${reason}.`,
      );
    }
  }

  const compile = compiledOnce(
    (template) => ({ ...parse(template, withUnixLines(template.text)), byIndent: new Map<string, Parsed>() }),
    settings.compiled,
  );

  function run(template: Template, view: View, { text, tokens }: Parsed): string {
    open.push({ ...template, text });
    try {
      templates.checkDepth(open);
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
        return run(template, new Calling(page.context), compile(template));
      } finally {
        rendering = outer;
      }
    },
  };
}
