/** Reads `SUMMARY.md` as GitBook and mdBook write it. */
import { decodeText, HtmlReader } from '../kit.js';
import { decodeUrl } from '../shared/html/index.js';
import { marked } from '../shared/libraries/lazily.js';

export interface Line {
  /** A `part` is a heading, and holds the lists below it. */
  kind: 'chapter' | 'part' | 'separator';
  title: string;
  href?: string;
  children: Line[];
}

export interface Summary {
  title: string | undefined;
  lines: Line[];
}

const HEADING = /^h[1-6]$/;
const NO_TITLE = /^(summary|(table of )?contents|toc|目录|目錄|目次)$/i;

const tidied = (lines: readonly Line[]): Line[] =>
  lines
    .map((line) => ({ ...line, title: line.title.replace(/\s+/g, ' ').trim(), children: tidied(line.children) }))
    .filter(({ kind, title, href, children }) => kind === 'separator' || title || href || children.length > 0);

const NAME_WITH_SPACES =
  /\]\([ \t]*((?:[^\n<>()]|\([^\n<>()]*\)){1,500}?\.(?:mdx?|markdown|html?)(?:#[^\s()]*)?)([ \t]+"[^"\n]*")?[ \t]*\)/gi;

/** Markdown has no link to `my notes (old).md`, but GitBook reads one. */
const withSpacesKept = (text: string): string => text.replace(NAME_WITH_SPACES, '](<$1>$2)');

const COMMENT = /`[^`\n]*`|(<!--(?:-?>|.*?(?:-->|$)))/gs;

/** Markdown ends a comment with the list item that it starts in, but its author ends it at `-->`. No line is lost. */
const withoutComments = (text: string): string =>
  text.replace(COMMENT, (typed, comment?: string) => comment?.replace(/[^\n]/g, '') ?? typed);

/** Where a comment starts that never ends. */
export const openCommentIn = (text: string): number | undefined =>
  [...text.matchAll(COMMENT)].find(([, comment]) => comment && !comment.endsWith('->'))?.index;

class SummaryReader {
  readonly lines: Line[] = [];
  title: Line | undefined;
  /** The list items that are open, the innermost last. */
  readonly #items: Line[] = [];
  #part: Line | undefined;
  /** The line that text goes to. */
  #named: Line | undefined;

  #add(kind: Line['kind'], to: Line[]): Line {
    this.#named = { kind, title: '', children: [] };
    to.push(this.#named);
    return this.#named;
  }

  open(tag: HtmlReader): void {
    const { name } = tag;
    const item = this.#items.at(-1);
    const href = name === 'a' ? tag.attribute('href') : undefined;
    if (name === 'li') this.#items.push(this.#add('chapter', (item ?? this.#part)?.children ?? this.lines));
    else if (name === 'ul' || name === 'ol') this.#named = undefined;
    else if (href !== undefined && this.#named) this.#named.href ??= href;
    else if (item) {
      if (href !== undefined) this.#add('chapter', item.children).href = href;
    } else if (name === 'h1' && !this.title && this.lines.length === 0) this.title = this.#add('part', []);
    else if (HEADING.test(name)) this.#part = this.#add('part', this.lines);
    else if (name === 'hr') {
      this.#add('separator', this.lines);
      this.#part = this.#named = undefined;
    } else if (href !== undefined) {
      // A chapter after the list belongs to no part.
      if (this.#part?.children.length) this.#part = undefined;
      this.#add('chapter', this.#part?.children ?? this.lines).href = href;
    }
  }

  text(text: string): void {
    if (this.#named) this.#named.title += text;
  }

  close(name: string): void {
    if (name === 'li') this.#items.pop();
    const endsLink = name === 'a' && this.#named?.kind === 'chapter' && this.#named.href !== undefined;
    if (endsLink || name === 'li' || HEADING.test(name)) this.#named = undefined;
  }
}

/** `text` is Markdown, or the HTML that was made of it. */
export function readSummary(text: string, isMarkdown: boolean): Summary {
  const html = isMarkdown
    ? new (marked().Marked)().parse(withSpacesKept(withoutComments(text)), { async: false })
    : text;
  const [tokens, reader] = [new HtmlReader(html), new SummaryReader()];
  for (let token = tokens.next(); token; token = tokens.next()) {
    if (token === 'open') reader.open(tokens);
    else if (token === 'close') reader.close(tokens.name);
    else if (token === 'text') reader.text(decodeText(tokens.text));
  }
  const title = reader.title?.title.trim();
  return { title: title && !NO_TITLE.test(title) ? title : undefined, lines: tidied(reader.lines) };
}

/** The first line of a summary's source that links to `href`, comments aside. */
export function lineOf(source: string, href: string): number | undefined {
  const quoted = decodeUrl(href).replace(/[^\w\s]/g, '\\$&');
  const link = new RegExp(String.raw`(?:\]\(|\]:|href=)\s*[<"']?${quoted}(?![^\s>"')])`);
  const lines = withoutComments(source).split('\n');
  return (
    lines.findIndex((line) => link.test(decodeUrl(decodeText(line).replace(/\\(?=[^\w\s])/g, '')))) + 1 || undefined
  );
}
