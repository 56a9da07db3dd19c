import { BuildError, type Context, type File, type FileChange, type Place } from 'brocsmith';
import { requirePeer } from '../shared/libraries/peer.js';
import { type Labels, labelsFor, type Translations } from '../shared/markdown/labels.js';
import { checkPageSize } from '../shared/reading/limits.js';
import { withUnixLines } from '../shared/text/lines.js';
import { madeAccessible } from './accessible.js';
import { Highlighting, hasFence } from './highlight.js';
import { type Katex, mayHaveMath } from './math.js';
import { CodeList, type Load } from './named-code.js';
import { MAX_NESTING, mayNestOver } from './nesting.js';
import type { HighlightOptions, MarkdownOptions } from './options.js';
import { type Extension, MarkdownParser, type Syntax } from './parser.js';
import { shapeOf } from './shape.js';
import { PageShortcodes } from './shortcodes/index.js';
import { mayHaveShortcodes } from './shortcodes/readers/index.js';
import type { ShortcodeTemplates } from './shortcodes/templates.js';

export interface Settings
  extends Pick<MarkdownOptions, 'maxPageSize' | 'labels' | 'accessible' | 'math' | 'diagrams' | 'warnUnrendered'> {
  syntax: Syntax;
  extensions: NonNullable<MarkdownOptions['extensions']>;
  /** `library` is the URL of Shiki. */
  shiki?: { library: string; options: HighlightOptions };
}

/** What the pages of one run share. */
export interface Run {
  ctx: Context;
  load: Load;
  translations: Translations;
  /** Nothing with `shortcodes: false`. */
  templates: ShortcodeTemplates | undefined;
}

const sameItems = (a: readonly object[], b: readonly object[]): boolean =>
  a.length === b.length && a.every((item, index) => item === b[index]);

type Text = string | Promise<string>;

const then = <Value, Next>(value: Value | Promise<Value>, next: (value: Value) => Next | Promise<Next>) =>
  value instanceof Promise ? value.then(next) : next(value);

function fail(cause: unknown): never {
  // marked adds a request to report the error.
  if (cause instanceof BuildError) throw new BuildError(cause.reason, { ...cause.place, cause: cause.cause });
  if (!(cause instanceof RangeError && /call stack/.test(cause.message))) throw cause;
  throw new BuildError('The quotes, lists or emphasis on this page are nested too deep to render.', { cause });
}

/** Renders the pages of one node. It outlasts a run, and so do Shiki's highlighters. */
export class PageRenderer {
  readonly #highlighting: Highlighting | undefined;
  readonly #extensions: CodeList<Extension>;
  readonly #transformers: CodeList<object>;
  readonly #mayBeDeep: RegExp;
  #last: { code: object[]; parser: MarkdownParser } | undefined;

  constructor(readonly settings: Settings) {
    const { shiki, extensions, syntax } = settings;
    this.#highlighting = shiki && new Highlighting(shiki.library, shiki.options);
    this.#extensions = new CodeList(extensions);
    this.#transformers = new CodeList(shiki?.options.transformers ?? []);
    this.#mayBeDeep = mayNestOver(syntax.maxNesting ?? MAX_NESTING);
  }

  /** A page's new metadata and what is to be warned of, which take only a scan. */
  survey(file: File, run: Run): FileChange | undefined | Promise<FileChange | undefined> {
    const { maxPageSize, syntax, warnUnrendered = true } = this.settings;
    checkPageSize(file, maxPageSize);
    const text = withUnixLines(file.text);
    const shape = (shortcodes?: PageShortcodes): FileChange | undefined =>
      shapeOf(file, text, shortcodes, { templateTags: syntax.templateTags, warnUnrendered });
    return this.#needsScan(text, file) ? this.#scan(text, file, run).then(shape) : shape();
  }

  /** It makes no promise for an ordinary page, as that would cost a tenth of the page's time. */
  render(file: File, run: Run): FileChange | Promise<FileChange> {
    const text = withUnixLines(file.text);
    const html = this.#needsScan(text, file)
      ? this.#scan(text, file, run).then((shortcodes) => this.#html(shortcodes.scanned.markdown, file, shortcodes, run))
      : this.#html(text, file, undefined, run);
    return then(html, (made) => ({ text: made }));
  }

  #needsScan(text: string, file: File): boolean {
    return mayHaveShortcodes(text, file.source) || this.#mayBeDeep.test(text);
  }

  async #scan(text: string, file: File, { ctx, load, templates }: Run): Promise<PageShortcodes> {
    const { syntax, shiki, math = false, diagrams = false } = this.settings;
    const parser = new MarkdownParser(syntax, await this.#extensions.forPage(load));
    const settings = {
      maxNesting: syntax.maxNesting ?? MAX_NESTING,
      templateTags: syntax.templateTags ?? true,
      math,
      diagrams,
      owns: { code: parser.hasOwnCode, lines: Boolean(shiki?.options.transformers?.length) },
      isClaimed: parser.isClaimed.bind(parser),
    };
    return new PageShortcodes(text, file, ctx, settings, templates);
  }

  #html(markdown: string, file: File, shortcodes: PageShortcodes | undefined, run: Run): Text {
    const { ctx } = run;
    const { settings } = this;
    const labels = (): Labels => labelsFor(file, settings.labels, run.translations);
    const warn = (message: string, place?: Place): void => ctx.warn(message, place);
    const finish = (html: string): string => (settings.accessible ? madeAccessible(html, labels) : html);
    return then(this.#parserFor(markdown, run.load), (parser) => {
      const katex = settings.math && mayHaveMath(markdown) ? requirePeer<Katex>(ctx, 'katex', 'maths') : undefined;
      try {
        const rendered = parser.render(markdown, { path: file.path, labels, warn }, katex);
        const html = then(shortcodes ? then(rendered, (each) => shortcodes.expand(each, labels)) : rendered, finish);
        return typeof html === 'string' ? html : html.catch(fail);
      } catch (cause) {
        return fail(cause);
      }
    });
  }

  /** One that is ready for the page `text`. */
  #parserFor(text: string, load: Load): MarkdownParser | Promise<MarkdownParser> {
    const highlighting = this.#highlighting && hasFence(text) ? this.#highlighting : undefined;
    if (!highlighting && this.settings.extensions.length === 0) return this.#parserWith([], []);
    return (async (): Promise<MarkdownParser> => {
      await highlighting?.load(text);
      const extensions = await this.#extensions.forPage(load);
      return this.#parserWith(extensions, highlighting ? await this.#transformers.forPage(load) : []);
    })();
  }

  #parserWith(extensions: Extension[], transformers: object[]): MarkdownParser {
    const code = [...extensions, ...transformers];
    if (!this.#last || !sameItems(this.#last.code, code))
      this.#last = {
        code,
        parser: new MarkdownParser(this.settings.syntax, extensions, this.#highlighting?.with(transformers)),
      };
    return this.#last.parser;
  }
}
