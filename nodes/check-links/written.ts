/** Traces what is wrong in a finished file back to the line of its source. */

import type { Context, Page } from 'brocsmith';
import { decodeAttribute, isExternal, scanHtml } from '../kit.js';
import { decodeUrl, isPage } from '../shared/html/index.js';
import { Destinations } from '../shared/links/destinations.js';
import { withinSite } from '../shared/links/hosts.js';
import { isMarkdown } from '../shared/markdown/extension.js';
import { linesOf, type SourceLine } from '../shared/markdown/fences.js';
import { textToSearchOnDisk } from '../shared/text/to-search.js';

/** A link or an id as its author wrote it. */
export interface Written {
  text: string;
  /** In the source file, with a piece of that line. */
  at?: { line: number; near: string };
}

/** How many characters beside a link tell its line from others. */
const AROUND = 40;
const URL_TEXT = String.raw`(?:[^\s"'<>()]|\([^\s"'<>()]*\))+`;
/** Where a URL can stand, the surest first. The last group of a match holds it. */
const URL_PLACES = [
  String.raw`\](?:\(|:)\s*(?:<([^<>]+)>|((?:[^\s()]|\([^\s()]*\))+))`,
  String.raw`(?:\b(?:href|src|poster|action|cite|data|content)\s*=|url\(|@import)\s*(?:"([^"]+)"|'([^']+)'|(${URL_TEXT}))`,
  // Front matter, a srcset, an autolink: any word.
  String.raw`((?:[^\s"'<>()[\]=,]|[=,](?![\s"']))+)`,
].map((place) => new RegExp(place, 'gi'));

const plain = (url: string): string => decodeUrl(decodeAttribute(url)).normalize();
const blank = (text: string): string => text.replace(/[^\n]/g, ' ');

/** The lines of a source, without the comments and code samples, whose links are none. */
function proseOf(source: string, path: string): string[] {
  const text = source.replace(/\r\n?/g, '\n');
  if (/\.(css|scss|less)$/i.test(path)) return text.replace(/\/\*.*?(\*\/|$)/gs, blank).split('\n');
  const prose = ({ text, isCode }: SourceLine): string =>
    isCode ? '' : text.replace(/(?<!`)(`{1,3})(?!`).+?(?<!`)\1(?!`)/g, blank);
  const lines = isMarkdown(path) ? Array.from(linesOf(text), prose) : [text];
  return lines
    .join('\n')
    .replace(/<!--.*?(-->|$)/gs, blank)
    .split('\n');
}

/** A file's own text: its source, and then its body, which alone has the links of a page from a CMS. */
export class OwnText {
  readonly #page: Page;
  readonly #source: string[];
  readonly #prose: string[];
  #links: Map<string, Written> | undefined;

  constructor(
    path: string,
    private readonly ctx: Context,
  ) {
    this.#page = ctx.page(path) as Page;
    const origin = ctx.origin(path);
    const source = origin === undefined ? '' : textToSearchOnDisk(ctx, origin);
    this.#source = source.split(/\r\n?|\n/);
    this.#prose = proseOf(source, origin ?? '');
  }

  /** The link that was published as `url`. One that a layout added gives nothing. */
  link(url: string): Written | undefined {
    this.#links ??= this.#byPublishedUrl();
    return this.#links.get(plain(url));
  }

  /** The last place that gives an element this id, if the page's own text does. */
  id(id: string): Written | undefined {
    const quoted = id.replace(/[^\w\s]/g, '\\$&');
    const given = new RegExp(String.raw`(\{[\s:]*#|(?<![\w-])id\s*=\s*["']?)${quoted}(?![^\s"'>}])`, 'g');
    const letters = (text: string): string => text.toLowerCase().replace(/[^\p{L}\p{N}]+/gu, '');
    const heading = (line: string): boolean => /^#{1,6}\s/.test(line) && letters(line) === letters(id);
    const found = this.#find(given).at(-1) ?? this.#find(/^#+ .*/g).findLast(({ text }) => heading(text));
    return found ?? (this.#body()?.ids.includes(id) ? { text: id } : undefined);
  }

  #body(): ReturnType<typeof scanHtml> | undefined {
    return isPage(this.#page.file.path) ? scanHtml(this.#page.contents) : undefined;
  }

  #find(place: RegExp): Written[] {
    return this.#prose.flatMap((line, at) =>
      [...line.matchAll(place)].map((match) => {
        const near = this.#source[at]?.slice(Math.max(0, match.index - AROUND), match.index + match[0].length + AROUND);
        return {
          text: match.findLast((group) => group !== undefined) as string,
          at: { line: at + 1, near: near ?? '' },
        };
      }),
    );
  }

  /** Each link under the URLs that it can have had in the end: as it was written, and as `links` writes it. */
  #byPublishedUrl(): Map<string, Written> {
    const { ctx } = this;
    const destinations = new Destinations(ctx, this.#page);
    const inBody = (this.#body()?.references ?? []).map(({ url }): Written => ({ text: url }));
    const [markdown = [], tags = [], words = []] = URL_PLACES.map((place) => this.#find(place));
    // An indented line may be a code sample, so another line with the same link comes first.
    const isIndented = ({ at }: Written): number => Number(/^( {4}|\t)/.test(at?.near ?? ''));
    const sure = [...markdown, ...tags].sort(
      (a, b) => isIndented(a) - isIndented(b) || Number(a.at?.line) - Number(b.at?.line),
    );
    const urls = new Set(inBody.map(({ text }) => text));
    // A layout prints URLs from front matter. In prose, a word is a link only if the body has it as one.
    const fences = this.#source.flatMap((line, index) => (/^(---|\+\+\+)\s*$/.test(line) ? index : []));
    const proseStart = isPage(this.#page.file.path) ? (fences[0] === 0 && fences[1]) || 0 : Infinity;
    const likely = words.filter(
      ({ text, at }) => urls.has(text) || (Number(at?.line) <= proseStart && /[/.]/.test(text)),
    );
    const found = new Map<string, Written>();
    for (const link of [...sure, ...likely, ...inBody]) {
      const url = decodeAttribute(link.text.replace(/\\([^\w\s])/g, '$1')).trim();
      const local = isExternal(url) ? withinSite(url, ctx.data.site?.url, []) : url;
      const final = local === undefined ? undefined : destinations.of(local, () => true)?.url;
      for (const form of final === undefined ? [url] : [url, final, destinations.subPath + final])
        if (!found.has(plain(form))) found.set(plain(form), link);
    }
    return found;
  }
}
