/** Follows the quotes, lists and shortcodes that a line lies within, and writes lines with the margin that marked must see. */

export interface Container {
  /** What a line needs to stay within: a quote's mark, so many spaces, or nothing. */
  needs: '>' | number | undefined;
  /** What a further line within it starts with. A shortcode's indentation is left out, since marked would take it for code. */
  margin: string;
  /** How far a body that needs no indentation is indented. `first` leaves that to its first line. */
  dedent?: number | 'first';
  /** What the tag that closes it is called. */
  key?: string;
  /** Writes its end. `isForced` says that no tag closed it. */
  close?(isForced: boolean): void;
}

const QUOTE = /^ {0,3}> ?/;
const ITEM = /^ {0,3}(?:[-*+]|\d{1,9}[.)])(?: {1,4}(?![ \t])|[ \t]|$)/;
const NOTE = /^ {0,3}\[\^[^\s[\]]+\]:[ \t]*/;
export const RULE = /^ {0,3}([-*_])[ \t]*(?:\1[ \t]*){2,}$/;
/** A line that lacks its margin still continues a paragraph, unless it starts like this. */
const BLOCK_START = /^\s*(?:$|[-*+]\s|\d+[.)]\s|[>#:]|\[\^|```|~~~|!!!|\?\?\?|===|---|<\/?[A-Z]|\{\{?[<%])/;

export function widthOf(line: string): number {
  let width = 0;
  for (const char of /^[ \t]*/.exec(line)?.[0] ?? '') width += char === ' ' ? 1 : 4 - (width % 4);
  return width;
}

/** `line` without up to `width` columns of indentation. */
export function dedented(line: string, width: number): string {
  let [at, column] = [0, 0];
  for (; column < width && (line[at] === ' ' || line[at] === '\t'); at++)
    column += line[at] === ' ' ? 1 : 4 - (column % 4);
  return ' '.repeat(Math.max(0, column - width)) + line.slice(at);
}

export class Margins {
  readonly open: Container[] = [];
  readonly lines: string[] = [];
  /** For each open container, its part of the current line's margin, until that is written. It may be a list's marker. */
  #typed: string[] = [];

  constructor(private readonly checkDepth: (depth: number) => void) {}

  /** Takes the margins of the open containers off `line`. `within` counts those that it had. */
  enter(line: string): { rest: string; within: number } {
    let [rest, within] = [line, 0];
    for (const container of this.open) {
      const { needs } = container;
      if (needs === '>') {
        const mark = QUOTE.exec(rest)?.[0];
        if (mark === undefined) break;
        rest = rest.slice(mark.length);
      } else {
        const isBlank = !/\S/.test(rest);
        if (needs !== undefined && widthOf(rest) < needs && !isBlank) break;
        if (container.dedent === 'first' && !isBlank) container.dedent = widthOf(rest);
        rest = dedented(rest, needs ?? (Number(container.dedent) || 0));
      }
      within++;
    }
    return { rest, within };
  }

  /** Closes the containers that a line has left, unless it continues a paragraph. */
  leave(text: string, within: number, inParagraph: boolean): void {
    const isIndentedBody = ({ needs, close }: Container): boolean => needs !== undefined && close !== undefined;
    if (!inParagraph || BLOCK_START.test(text) || this.open.slice(within).some(isIndentedBody)) this.closeTo(within);
    else this.#typed = this.open.map(({ margin }, index) => (index < within ? margin : ''));
  }

  /** Opens the quotes, items and footnotes that `text` starts with, and returns what remains. */
  begin(text: string, inParagraph: boolean): string {
    // Only a list that starts with 1 may interrupt a paragraph.
    if (inParagraph && /^ *(?!1\D)\d/.test(text)) return text;
    let rest = text;
    while (!RULE.test(rest)) {
      const quote = QUOTE.exec(rest)?.[0];
      const note = NOTE.exec(rest)?.[0];
      const mark = quote ?? note ?? ITEM.exec(rest)?.[0];
      if (mark === undefined) break;
      const width = note ? 4 : Math.max(widthOf(mark.replace(/\S/g, ' ')), mark.trimEnd().length + 1);
      this.push(quote ? { needs: '>', margin: '> ' } : { needs: width, margin: ' '.repeat(width) });
      this.#typed[this.open.length - 1] = mark;
      rest = rest.slice(mark.length);
    }
    return rest;
  }

  push(container: Container): void {
    this.checkDepth(this.open.push(container));
  }

  /** Closes containers until `depth` are left. With `byTag`, a tag has closed the outermost of them. */
  closeTo(depth: number, byTag = false): void {
    while (this.open.length > depth) this.open.pop()?.close?.(!byTag || this.open.length > depth);
  }

  get margin(): string {
    return this.open.map(({ margin }) => margin).join('');
  }

  write(text: string): void {
    this.lines.push(this.open.map(({ margin }, index) => this.#typed[index] ?? margin).join('') + text);
    this.#typed = [];
  }
}
