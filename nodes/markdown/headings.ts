import type { MarkedExtension, Token } from 'marked';
import { decodeText, scanHtml } from '../kit.js';
import type { PageState } from '../shared/markdown/page-state.js';
import { HeadingIds } from '../shared/text/slug.js';
import { type IdRule, idsLike } from './id-rules.js';
import { showTags } from './template-tags.js';

const ID = String.raw`\{:? ?#([\p{L}\p{M}\p{N}_:.-]+) ?\}`;
/** `{#setup}` at the end of a heading's source. */
const OWN_ID = new RegExp(String.raw`(?<!\\)${ID}$`, 'u');
/** The same with classes or other attributes, as in `{ #setup .wide }`. */
export const OWN_ATTRIBUTES = /(?<!\\)\{:? *[.#][\p{L}\p{N}_][^{}\n]*\}$/u;
/** Jekyll's pages have it on the next line. */
const ID_BELOW = new RegExp(String.raw`^${ID}[ \t]*(?:\n|$)`, 'u');

interface Heading {
  depth: number;
  /** The Markdown in it. */
  text?: string;
  idBelow?: RegExpExecArray;
}

/** The id that the author typed for a heading, as a match. */
const typedId = ({ text = '', idBelow }: Heading): RegExpExecArray | null =>
  idBelow ?? (text.endsWith('}') ? OWN_ID.exec(text) : null);

export const idsBelowHeadings: MarkedExtension = {
  extensions: [
    {
      name: 'idBelowHeading',
      level: 'block',
      tokenizer(src, tokens) {
        const heading = tokens.at(-1);
        const idBelow = heading?.type === 'heading' && src.startsWith('{:') && ID_BELOW.exec(src);
        if (!idBelow) return undefined;
        Object.assign(heading, { idBelow });
        return { type: 'space', raw: idBelow[0] };
      },
    },
  ],
};

/** Renders the headings of one page, each with an id that nothing else on it has. */
export class Headings {
  #ids: Pick<HeadingIds, 'next'> | undefined;
  readonly #reserved: string[] = [];
  readonly #given = new Set<string>();

  constructor(
    private readonly style: boolean | IdRule,
    private readonly page: PageState,
  ) {}

  /** Keeps the ids that the author wrote in a token from the headings that get theirs made. */
  reserve(token: Token): void {
    const own = token.type === 'heading' && typedId(token as Heading)?.[1];
    if (own) this.#reserved.push(own);
    // Other tools take no notice of HTML, and their ids are to hold exactly.
    if (token.type === 'html' && typeof this.style !== 'string')
      for (const id of scanHtml(token.text).ids) this.#reserved.push(id);
  }

  /** `html` is what the heading holds. */
  render(heading: Heading, html: string): string {
    const { depth, idBelow } = heading;
    const own = typedId(heading);
    const shown = own && !idBelow ? html.slice(0, html.lastIndexOf('{')).trimEnd() : html;
    const id = own ? this.#own(own[1] as string, own[0].trim()) : this.style && this.#made(shown);
    return `<h${depth}${id ? ` id="${id}"` : ''}>${shown}</h${depth}>\n`;
  }

  #made(html: string): string {
    this.#ids ??= typeof this.style === 'string' ? idsLike(this.style, this.#reserved) : new HeadingIds(this.#reserved);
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
      heading(token) {
        return current().render(token, this.parser.parseInline(token.tokens));
      },
    },
  };
}
