import { BuildError, didYouMean } from 'brocsmith';
import type { Tokens } from 'marked';
import type {
  BundledLanguage,
  BundledTheme,
  CodeToHastOptions,
  Highlighter as ShikiHighlighter,
  ShikiTransformer,
} from 'shiki';
import type { HighlightOptions } from './options.js';

type Shiki = typeof import('shiki');

/** The HTML of a block of code, or `false` to leave it to marked. */
export type Highlighter = (code: Tokens.Code) => string | false;

/** The first word after a fence. */
const LANGUAGE = /(?:```|~~~)[ \t]*([\w#+-]+)/g;
const PLAIN = 'text';
/** Stands for a line of code. */
const PROBE = 'zqprobez';

export const hasFence = (text: string): boolean => text.includes('```') || text.includes('~~~');

/** Highlights fenced code with Shiki. `load` is called for a page with a fence before it is parsed, since parsing cannot wait. */
export class Highlighting {
  #shiki: Promise<Shiki> | undefined;
  /**
   * One for each language. In a shared one, grammars inject into and embed each other once they are loaded, so a page
   * would depend on the pages that its thread did before.
   */
  readonly #loading = new Map<string, Promise<unknown>>();
  readonly #highlighters = new Map<string, ShikiHighlighter>();

  /** By the word after the fence, what Shiki writes before and after the lines of plain text. */
  readonly #frames = new Map<string | undefined, string[]>();

  /** `library` is the URL of Shiki. */
  constructor(
    private readonly library: string,
    private readonly options: HighlightOptions,
  ) {}

  async load(text: string): Promise<void> {
    this.#shiki ??= import(this.library);
    const shiki = await this.#shiki;
    const named = [...text.matchAll(LANGUAGE)].map(([, word]) => this.#languageOf(word));
    for (const language of new Set([PLAIN, ...named.filter((name) => Object.hasOwn(shiki.bundledLanguages, name))])) {
      if (!this.#loading.has(language)) this.#loading.set(language, this.#make(shiki, language));
      await this.#loading.get(language);
    }
  }

  #languageOf(word = PLAIN): string {
    const { aliases = {} } = this.options;
    return (Object.hasOwn(aliases, word) ? (aliases[word] as string) : word).toLowerCase();
  }

  get #colours(): { theme: unknown } | { themes: Record<string, unknown> } {
    const { themes, theme = 'github-light' } = this.options;
    return themes ? { themes } : { theme };
  }

  async #make(shiki: Shiki, language: string): Promise<void> {
    const colours = this.#colours;
    const themes = 'theme' in colours ? [colours.theme] : Object.values(colours.themes);
    for (const theme of themes) {
      if (typeof theme === 'string' && !Object.hasOwn(shiki.bundledThemes, theme))
        throw new BuildError(`Shiki has no theme "${theme}".${didYouMean(theme, Object.keys(shiki.bundledThemes))}`);
    }
    // Shiki writes to a theme, and warns when there are many highlighters.
    const settings = {
      themes: structuredClone(themes) as BundledTheme[],
      langs: [language as BundledLanguage],
      warnings: false,
    };
    this.#highlighters.set(language, await shiki.createHighlighter(settings));
  }

  with(transformers: readonly object[]): Highlighter {
    return ({ raw, text, codeBlockStyle }) => {
      if (codeBlockStyle === 'indented') return false;
      const opening = raw.split('\n', 1)[0] as string;
      const word = [...opening.matchAll(LANGUAGE)][0]?.[1];
      const lang = this.#highlighters.has(this.#languageOf(word)) ? this.#languageOf(word) : PLAIN;
      const meta = opening.replace(/^\s*\S+\s*/, '');
      const highlight = (code: string): string | undefined => this.#html(code, lang, word, meta, transformers);
      const html = lang === PLAIN && transformers.length === 0 ? this.#plain(text, word, highlight) : highlight(text);
      return html === undefined ? false : `${html}\n`;
    };
  }

  #html(code: string, lang: string, word: string | undefined, meta: string, transformers: readonly object[]) {
    const keepsClass: ShikiTransformer = {
      code(node) {
        if (word) this.addClassToHast(node, `language-${word}`);
      },
    };
    return this.#highlighters.get(lang)?.codeToHtml(code, {
      ...this.#colours,
      lang,
      defaultColor: this.options.defaultColor,
      meta: { __raw: meta },
      transformers: [keepsClass, ...transformers],
      // By default Shiki gives up on a line after a while, which would tie the output to the machine's speed.
      tokenizeTimeLimit: 0,
      tokenizeMaxLineLength: 10_000,
    } as CodeToHastOptions);
  }

  /** Shiki takes longer over a block without colours than the rest of its page takes, so it is asked only for the frame. */
  #plain(code: string, word: string | undefined, highlight: (code: string) => string | undefined): string | undefined {
    if (!this.#frames.has(word)) this.#frames.set(word, highlight(`${PROBE}\n${PROBE}`)?.split(PROBE) ?? []);
    const frame = this.#frames.get(word) as string[];
    const lines = code.replace(/[&<]/g, (char) => (char === '&' ? '&#x26;' : '&#x3C;')).split('\n');
    if (frame.length !== 3 || lines.includes('')) return highlight(code);
    return frame[0] + lines.join(frame[1]) + frame[2];
  }
}
