import type { MarkedExtension, Token } from 'marked';
import { decodeText } from '../html/escape.js';
import { scanHtml } from '../html/scan.js';
import { lazily } from '../libraries/lazily.js';
import { HeadingIds } from '../text/slug.js';
import type { PageState } from './page-state.js';
import { showTags } from './template-tags.js';

const slugger = lazily<typeof import('github-slugger')>('github-slugger');

/** `{#setup}` at the end of a heading's source. */
export const OWN_ID = /(?<!\\)\{ ?#([\p{L}\p{M}\p{N}_:.-]+) ?\}$/u;

function githubIds(taken: readonly string[]): Pick<HeadingIds, 'next'> {
  const ids = new (slugger().default)();
  for (const id of taken) ids.occurrences[id] = 0;
  return { next: (text) => ids.slug(text) };
}

/** Renders the headings of one page, each with an id that nothing else on it has. */
export class Headings {
  #ids: Pick<HeadingIds, 'next'> | undefined;
  readonly #reserved: string[] = [];
  readonly #given = new Set<string>();

  constructor(
    private readonly style: boolean | 'github',
    private readonly page: PageState,
  ) {}

  /** Keeps the ids that the author wrote in a token from the headings that get theirs made. */
  reserve(token: Token): void {
    const own = token.type === 'heading' && OWN_ID.exec(token.text)?.[1];
    if (own) this.#reserved.push(own);
    // GitHub takes no notice of HTML, and its ids are to hold exactly.
    if (token.type === 'html' && this.style !== 'github')
      for (const id of scanHtml(token.text).ids) this.#reserved.push(id);
  }

  /** `source` is the Markdown that `html` was made of. */
  render(depth: number, source: string, html: string): string {
    const own = source.endsWith('}') ? OWN_ID.exec(source) : null;
    const shown = own ? html.slice(0, html.lastIndexOf('{')).trimEnd() : html;
    const id = own ? this.#own(own[1] as string, own[0]) : this.style && this.#made(shown);
    return `<h${depth}${id ? ` id="${id}"` : ''}>${shown}</h${depth}>\n`;
  }

  #made(html: string): string {
    this.#ids ??= this.style === 'github' ? githubIds(this.#reserved) : new HeadingIds(this.#reserved);
    return this.#ids.next(showTags(decodeText(html.replace(/<[^>]*>/g, ''))));
  }

  #own(id: string, typed: string): string {
    if (this.#given.has(id))
      this.page.warn(`Two headings have the id "${id}", so a link finds only the first.`, { near: typed });
    this.#given.add(id);
    return id;
  }
}

/** `current` gives those of the page that is being rendered. */
export function withHeadings(current: () => Headings): MarkedExtension {
  return {
    renderer: {
      heading({ tokens, text, depth }) {
        return current().render(depth, text ?? '', this.parser.parseInline(tokens));
      },
    },
  };
}
