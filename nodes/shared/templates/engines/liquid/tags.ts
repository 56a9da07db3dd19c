/** Jekyll's tags, and helpers as tags. */
import { type Context as BuildContext, type Data, didYouMean } from 'brocsmith';
import type { Parser, TagToken, TopLevelToken, ValueToken } from 'liquidjs';
import { escapeHtml } from '../../../html/index.js';
import { pagesIn } from '../../../site/pages.js';
import type { UserHelper } from '../../engine.js';
import type { Context, Emitter, Library, Liquid, Parsed, Steps } from './library.js';

/** Renders the first template that one of `names` leads to. */
export type Include = (names: readonly string[], context: Context, emitter: Emitter) => Steps;

/** The URL of the file that came from `source`. A post is named without its folder and extension. */
function urlOf(ctx: BuildContext, source: string, isPost: boolean): string {
  const paths = ctx.memo(`sources ${isPost}`, () => {
    const nameOf = (path: string): string => (isPost ? path.replace(/^(.*\/)?_posts\/|\.\w+$/g, '') : path);
    return new Map(pagesIn(ctx, '**').map(({ file }) => [nameOf(file.source), file.path]));
  });
  const name = source.replace(/^\//, '');
  const page = ctx.page(paths.get(name) ?? name);
  if (!page)
    throw new Error(`There is no ${isPost ? 'post' : 'file'} "${source}".${didYouMean(name, [...paths.keys()])}`);
  return page.url;
}

export function addTags(
  liquid: Liquid,
  library: Library,
  ctx: BuildContext,
  include: Include,
  helpers: Readonly<Record<string, UserHelper>>,
): void {
  const { Tag, Hash, IncludeTag, evalToken, toValue } = library;

  /** A tag that starts with a file's name, which may have `{{ }}` in it. */
  abstract class Naming extends Tag {
    readonly #name: Parsed[];

    constructor(token: TagToken, rest: TopLevelToken[], engine: Liquid, parser: Parser) {
      super(token, rest, engine);
      this.tokenizer.skipBlank();
      this.#name = parser.parseTokens([...this.tokenizer.readFileNameTemplate(engine.options)]);
    }

    protected nameIn(context: Context): unknown {
      return liquid.renderer.renderTemplates(this.#name, context);
    }
  }

  class JekyllInclude extends Naming {
    readonly #hash = new Hash(this.tokenizer, true);

    *render(context: Context, emitter: Emitter): Steps {
      const name: string = yield this.nameIn(context);
      context.push({ include: yield this.#hash.render(context) });
      // Jekyll has its includes apart, so the layout `post.html` may include a `post.html`.
      yield include(this.name === 'include' ? [`partials/${name}`, name] : [`./${name}`], context, emitter);
      context.pop();
    }
  }

  /** With its name in quotes, an include is that of LiquidJS and Eleventy. */
  class EitherInclude extends Tag {
    readonly #tag: Parsed;

    constructor(...args: [TagToken, TopLevelToken[], Liquid, Parser]) {
      super(args[0], args[1], args[2]);
      this.#tag = new (/^["']/.test(args[0].args) ? IncludeTag : JekyllInclude)(...args);
    }

    render(context: Context, emitter: Emitter): unknown {
      return this.#tag.render(context, emitter);
    }
  }

  class Link extends Naming {
    *render(context: Context): Steps<string> {
      return urlOf(ctx, yield this.nameIn(context), this.name === 'post_url');
    }
  }

  class Highlight extends Tag {
    readonly #code: Parsed[] = [];

    constructor(token: TagToken, rest: TopLevelToken[], engine: Liquid, parser: Parser) {
      super(token, rest, engine);
      const stream = parser.parseStream(rest);
      stream
        .on('tag:endhighlight', () => stream.stop())
        .on('template', (part: Parsed) => this.#code.push(part))
        .on('end', () => {
          throw new Error(`tag ${token.getText()} not closed`);
        })
        .start();
    }

    *render(context: Context): Steps<string> {
      const code: string = yield liquid.renderer.renderTemplates(this.#code, context);
      const language = escapeHtml(this.token.args.split(' ')[0] ?? '');
      return `<pre><code class="language-${language}">${escapeHtml(code.replace(/^\n|\n$/g, ''))}</code></pre>`;
    }
  }

  /** `{% name 1, "two" key=three %}` prints what the helper gives, as a shortcode of Eleventy or a plugin of Jekyll does. */
  class HelperCall extends Tag {
    readonly #args: { key: string | undefined; value: ValueToken }[] = [];

    constructor(token: TagToken, rest: TopLevelToken[], engine: Liquid) {
      super(token, rest, engine);
      const { tokenizer } = this;
      for (;;) {
        const [before = '', key] = /^[\s,]*(?:([\w-]+)\s*[=:])?/.exec(tokenizer.remaining()) ?? [];
        tokenizer.advance(before.length);
        if (key === undefined && tokenizer.end()) break;
        this.#args.push({ key, value: tokenizer.readValueOrThrow() });
      }
    }

    *render(context: Context): Steps<string> {
      const args: unknown[] = [];
      let named: Data | undefined;
      for (const { key, value } of this.#args) {
        const found = toValue(yield evalToken(value, context));
        if (key === undefined) args.push(found);
        else named = { ...named, [key]: found };
      }
      return String(helpers[this.name]?.(...args, ...(named ? [named] : [])) ?? '');
    }
  }

  const jekylls = { include: EitherInclude, include_relative: JekyllInclude, link: Link, post_url: Link };
  const calls = Object.keys(helpers).filter((name) => !(name in liquid.tags));
  const all = { ...jekylls, highlight: Highlight, ...Object.fromEntries(calls.map((name) => [name, HelperCall])) };
  for (const [name, tag] of Object.entries(all)) liquid.registerTag(name, tag);
}
