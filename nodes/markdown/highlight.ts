import { BuildError, didYouMean } from 'brocsmith';
import type { MarkedExtension } from 'marked';
import type { BundledLanguage, BundledTheme, CodeToHastOptions, Highlighter, ShikiTransformer } from 'shiki';
import type { HighlightOptions } from './index.js';

type Shiki = typeof import('shiki');

/** The first word after a fence. */
const LANGUAGE = /(?:`{3,}|~{3,})[ \t]*([\w#+-]+)/g;
const PLAIN = 'text';

/** Highlights fenced code with Shiki. `load` is called for a page before it is parsed, since parsing cannot wait. */
export class Highlighting {
  #shiki: Promise<Shiki> | undefined;
  /**
   * One for each language. In a shared one, grammars inject into and embed each other once they are loaded, so a page
   * would depend on the pages that its thread did before.
   */
  readonly #loading = new Map<string, Promise<unknown>>();
  readonly #highlighters = new Map<string, Highlighter>();

  /** `library` is the URL of Shiki. */
  constructor(
    private readonly library: string,
    private readonly options: HighlightOptions,
  ) {}

  async load(text: string): Promise<void> {
    if (!/```|~~~/.test(text)) return;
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

  readonly extension: MarkedExtension = {
    renderer: {
      code: ({ raw, text, codeBlockStyle }) => {
        if (codeBlockStyle === 'indented') return false;
        const word = [...(raw.split('\n', 1)[0] as string).matchAll(LANGUAGE)][0]?.[1];
        const lang = this.#highlighters.has(this.#languageOf(word)) ? this.#languageOf(word) : PLAIN;
        const { defaultColor, transformers = [] } = this.options;
        const keepsClass: ShikiTransformer = {
          code(node) {
            if (word) this.addClassToHast(node, `language-${word}`);
          },
        };
        const html = this.#highlighters.get(lang)?.codeToHtml(text, {
          ...this.#colours,
          lang,
          defaultColor,
          meta: { __raw: raw.split('\n', 1)[0]?.replace(/^\s*\S+\s*/, '') },
          transformers: [keepsClass, ...transformers],
          // By default Shiki gives up on a line after a while, which would tie the output to the machine's speed.
          tokenizeTimeLimit: 0,
          tokenizeMaxLineLength: 10_000,
        } as CodeToHastOptions);
        return html === undefined ? false : `${html}\n`;
      },
    },
  };
}
