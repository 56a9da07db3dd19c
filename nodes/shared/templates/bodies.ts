import { posix } from 'node:path';
import { type Context, didYouMean, type Input, type TreeReader } from 'brocsmith';
import { isPage } from '../html/index.js';
import { isMarkdown, MARKDOWN_EXTENSION } from '../markdown/extension.js';
import { withTagsAsTyped } from '../text/escaped-tags.js';
import { withoutExtension } from '../text/paths.js';
import { type EngineName, engineNamed, extensionOf } from './registry.js';
import type { Template } from './template.js';
import { Templates } from './templates.js';

/** Stands for `{` in code. Unicode sets it aside for use inside a program, so no text has it. */
const HIDDEN_BRACE = '\ufdd0';
/** Other tools need this around a sample, and whoever comes from them does not mean to print it. */
const RAW = /\{%-?\s*raw\s*-?%\}([\s\S]*?)\{%-?\s*endraw\s*-?%\}/g;

/** Code samples in rendered Markdown are for reading. They are escaped and maybe highlighted, so they could not run anyway. */
function withCodeHidden(template: Template, tree: TreeReader): Template {
  const { path, text } = template;
  if (!text.includes('<code') || isMarkdown(path) || !isMarkdown(tree.page(path)?.file.source ?? '')) return template;
  const hide = (code: string): string => code.replace(RAW, '$1').replaceAll('{', HIDDEN_BRACE);
  return { ...template, text: text.replace(/<code[\s>][\s\S]*?(?:<\/code>|$)/g, hide) };
}

/** A page as a template: Markdown has escaped its tags as it does other text, which is undone here. */
function asTyped(template: Template, tree: TreeReader): Template {
  const { text } = withCodeHidden(template, tree);
  // A shipped component is in no tree.
  const meta = text.includes('{') ? tree.meta[template.path] : undefined;
  return { ...template, text: meta ? withTagsAsTyped(text, meta) : text };
}

/** The body of the page at `path`. */
export function bodyOf(tree: TreeReader, path: string): Template | undefined {
  const text = tree.files[path];
  return typeof text === 'string' ? asTyped({ path, input: undefined, text }, tree) : undefined;
}

/** The engine that a page's extension names. HTML names none here, since Markdown ends as HTML. */
export function ownEngine(path: string): EngineName | undefined {
  return isPage(path) ? undefined : engineNamed(extensionOf(path));
}

/** `about.njk` becomes `about.html`, and `feed.xml.njk` becomes `feed.xml`. */
export function renderedPath(path: string): string {
  const stem = withoutExtension(path);
  return /\.[a-z][a-z\d]*$/i.test(stem) ? stem : `${stem}.html`;
}

export const withCodeShown = (text: string): string => text.replaceAll(HIDDEN_BRACE, '{');

/** The templates of `inPlace`: those in its folder, if it has one, and then the pages themselves. */
export class BodyTemplates extends Templates {
  constructor(
    ctx: Context,
    private readonly directory: Input | undefined,
    maxDepth: number | undefined,
  ) {
    super(ctx, directory ?? [], maxDepth);
  }

  /** A name may be that of a Markdown file or a template which has been renamed by now. */
  protected override lookUp(name: string, from: Template, engine: EngineName): Template | undefined {
    const names = isMarkdown(name) ? [name, name.replace(MARKDOWN_EXTENSION, '.html')] : [name];
    const pages = ownEngine(name) ? [name, renderedPath(name)] : names;
    const shared = (asker = from): Template | undefined => {
      for (const each of names) {
        const template = super.lookUp(each, asker, engine);
        if (template) return asTyped(template, this.tree);
      }
      return undefined;
    };
    // Without a folder all that is left is the built-in components, and a page of the same name comes first.
    if (this.directory === undefined) return this.#page(name, pages, from) ?? shared();
    if (from.input !== undefined || !/^\.\.?\//.test(name)) return shared() ?? this.#page(name, pages, from);
    // A page is not in the folder, so its `./x` may also start at the folder's root.
    return shared() ?? this.#page(name, pages, from) ?? shared({ ...from, path: posix.basename(from.path) });
  }

  #page(name: string, names: readonly string[], from: Template): Template | undefined {
    const beside = posix.dirname(from.input === undefined ? from.path : '.');
    for (const folder of name.startsWith('/') ? ['.'] : /^\.\.?\//.test(name) ? [beside] : [beside, '.']) {
      for (const each of [...names, name + posix.extname(from.path)]) {
        const template = bodyOf(this.ctx, posix.join(folder, each));
        if (template) return template;
      }
    }
    return undefined;
  }

  override missing(kind: string, name: string): string {
    const where = this.directory === undefined ? 'among the pages' : `in ${this.shown} or among the pages`;
    const sources = this.ctx.list('**').map((path) => this.ctx.page(path)?.file.source ?? path);
    return `The ${kind} "${name}" is not ${where}.${didYouMean(name, [...this.tree.list('**'), ...sources])}`;
  }
}
