/** What mdBook and GitBook add to Markdown, rewritten line by line as GitHub's. No line is added. */
import type { Context } from 'brocsmith';
import { type Fence, linesOf } from './fences.js';
import { rewriteTag } from './gitbook-tags.js';
import { setting } from './settings-file.js';

const VARIABLE = /\{\{\s*book\.([\w.-]+)\s*\}\}/g;
/** Spans of code and escapes come first, so that no tag is found within them. */
const IN_LINE = /(`+)(?!`).*?(?<!`)\1(?!`)|\\.|\{%-?\s*(\w+).*?%\}|\{\{\s*(book)\.[\w.-]+\s*\}\}/g;
const MARGIN = /^[ \t>]*/;
const INDENTED_CODE = /^(?: {0,3}> ?)*( {4}|\t)/;

export const MAY_HAVE_DIALECT = /\{%|\{\{\s*book\.|(```|~~~)\s*rust/;

/** In Rust, `# ` starts a line that only the compiler needs, and `##` one that starts with `#`. */
function shownCode(line: string, fence: Fence | undefined): string[] {
  if (!fence || !/^rust\b/.test(fence.info)) return [line];
  const code = line.slice(fence.margin);
  return /^\s*#( |\r?$)/.test(code) ? [] : [line.slice(0, fence.margin) + code.replace(/^(\s*)##/, '$1#')];
}

class Rewriter {
  /** The first tag that stays as it was typed. */
  unread: { tag: string; near: string } | undefined;
  /** Between `{% raw %}` and its end, tags are text. */
  #isRaw = false;
  /** Within a hint, the margin of its tag. */
  #hint: string | undefined;

  constructor(private readonly ctx: Context) {}

  line(typed: string, isCode: boolean, fence: Fence | undefined): string[] {
    const line = this.#isRaw ? typed : typed.replace(VARIABLE, (tag, name: string) => this.#variable(name) ?? tag);
    if (isCode) return shownCode(line, fence).map((each) => this.#quoted(each));
    const [margin] = MARGIN.exec(line) as RegExpExecArray;
    const isTag = !this.#isRaw && line.startsWith('{%', margin.length);
    const tag = isTag ? rewriteTag(line.slice(margin.length).trimEnd(), INDENTED_CODE.test(margin)) : undefined;
    if (!tag) return [this.#quoted(this.#prose(line))];
    const text = (margin + tag.text).trimEnd();
    if (tag.quotes === undefined) return [this.#quoted(text)];
    this.#hint = tag.quotes ? margin : undefined;
    return [text];
  }

  #variable(name: string): string | undefined {
    return setting(this.ctx, 'variables', ...name.split('.'));
  }

  #prose(line: string): string {
    return line.replace(IN_LINE, (typed, _ticks, tag?: string, variable?: string) => {
      if (tag === (this.#isRaw ? 'endraw' : 'raw')) {
        this.#isRaw = !this.#isRaw;
        return '';
      }
      if ((tag ?? variable) && !this.#isRaw && !INDENTED_CODE.test(line))
        this.unread ??= { tag: variable ? typed : `{% ${tag} %}`, near: line.trim() };
      return typed;
    });
  }

  #quoted(line: string): string {
    const margin = this.#hint;
    return margin === undefined ? line : `${margin}> ${line.startsWith(margin) ? line.slice(margin.length) : line}`;
  }
}

export function asGitHubMarkdown(markdown: string, ctx: Context): string {
  const rewriter = new Rewriter(ctx);
  const lines = [...linesOf(markdown)].flatMap(({ text, isCode, within }) => rewriter.line(text, isCode, within));
  const { unread } = rewriter;
  if (unread !== undefined)
    ctx.warn(`The tag ${unread.tag} is not read, and shows as text. If that is meant, put a backslash before it.`, {
      near: unread.near,
    });
  return lines.join('\n');
}
