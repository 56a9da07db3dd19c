import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { BuildError, type Context, type File, type FileChange, type Place } from 'brocsmith';
import { type Labels, labelsFor, type Translations } from '../shared/markdown/labels.js';
import { checkPageSize } from '../shared/reading/limits.js';
import { madeAccessible } from './accessible.js';
import { Highlighting, hasFence } from './highlight.js';
import { CodeList, type Load } from './named-code.js';
import type { HighlightOptions, MarkdownOptions } from './options.js';
import { type Extension, MarkdownParser, type Syntax } from './parser.js';
import { shapeOf } from './shape.js';

export interface Settings extends Pick<MarkdownOptions, 'maxPageSize' | 'labels' | 'accessible'> {
  syntax: Syntax;
  extensions: NonNullable<MarkdownOptions['extensions']>;
  translations: Translations;
  /** `library` is the path of Shiki from this folder, which stays the same when the project moves. */
  shiki?: { library: string; options: HighlightOptions };
}

const sameItems = (a: readonly object[], b: readonly object[]): boolean =>
  a.length === b.length && a.every((item, index) => item === b[index]);

/** What is kept for as long as the settings are the same object. */
class Parsers {
  readonly #highlighting: Highlighting | undefined;
  readonly #extensions: CodeList<Extension>;
  readonly #transformers: CodeList<object>;
  #last: { code: object[]; parser: MarkdownParser } | undefined;

  constructor(private readonly settings: Settings) {
    const { shiki, extensions } = settings;
    this.#highlighting =
      shiki && new Highlighting(pathToFileURL(resolve(import.meta.dirname, shiki.library)).href, shiki.options);
    this.#extensions = new CodeList(extensions);
    this.#transformers = new CodeList(shiki?.options.transformers ?? []);
  }

  /** One that is ready for the page `text`. */
  async for(text: string, load: Load): Promise<MarkdownParser> {
    const highlighting = this.#highlighting;
    const hasCode = highlighting !== undefined && hasFence(text);
    if (hasCode) await highlighting.load(text);
    const extensions = await this.#extensions.forPage(load);
    const transformers = hasCode ? await this.#transformers.forPage(load) : [];
    const code = [...extensions, ...transformers];
    if (!this.#last || !sameItems(this.#last.code, code))
      this.#last = {
        code,
        parser: new MarkdownParser(this.settings.syntax, extensions, highlighting?.with(transformers)),
      };
    return this.#last.parser;
  }
}

const kept = new WeakMap<Settings, Parsers>();

type Task = Pick<Context, 'warn' | 'import'>;

export default async function render(file: File, settings: Settings, ctx: Task): Promise<FileChange | undefined> {
  if (!file.isText) return undefined;
  checkPageSize(file, settings.maxPageSize);
  return { ...shapeOf(file, settings.syntax.templateTags), text: await htmlOf(file, settings, ctx) };
}

async function htmlOf(file: File, settings: Settings, ctx: Task): Promise<string> {
  const { text, path } = file;
  const parsers = kept.get(settings) ?? new Parsers(settings);
  kept.set(settings, parsers);
  const parser = await parsers.for(text, (module) => ctx.import(module));
  const labels = (): Labels => labelsFor(file, settings.labels, settings.translations);
  try {
    const html = await parser.render(text, {
      path,
      labels,
      warn: (message: string, place?: Place) => ctx.warn(message, place),
    });
    return settings.accessible ? madeAccessible(html, labels) : html;
  } catch (cause) {
    if (!(cause instanceof RangeError && /call stack/.test(cause.message))) throw cause;
    throw new BuildError('The quotes, lists or emphasis on this page are nested too deep to render.', { cause });
  }
}
