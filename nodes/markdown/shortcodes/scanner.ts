/**
 * Finds the shortcodes of a page, with the help of readers, and puts markers in their place. It goes through the source
 * once, and knows as much of Markdown as it takes to tell code from text.
 */
import { BuildError } from 'brocsmith';
import { closes, fenceOf, type Fence as Opening } from '../../shared/markdown/fences.js';
import { lineAt } from '../../shared/text/lines.js';
import { tooDeep } from '../nesting.js';
import { type Call, marker, type PlacedCall, type Role } from './call.js';
import { Input } from './input.js';
import { type Container, dedented, Margins, RULE, widthOf } from './margins.js';
import type { Surroundings } from './surroundings.js';
import { verbatimEnd } from './verbatim.js';

interface Rule {
  /** A sticky expression. The scanner goes on after what it matched. */
  pattern: RegExp;
  /** Tells the scanner what the match means, or returns `false` if it is ordinary text after all. */
  read(match: RegExpExecArray, scanner: Scanner): unknown;
}

/** Fenced code, without its margins. */
export interface Fence {
  info: string;
  lines: string[];
  /** The shortcodes around it, innermost first. */
  calls?: Call[];
}

/** Reads the spelling of one tool. */
export interface Reader {
  /** Matches any page for which the reader may have work. Other pages are not scanned. */
  sign: RegExp;
  /** Tried where the text of a line starts. */
  lines?: Rule[];
  /** Tried at each `{`, `<` and `:` outside code. */
  inline?: Rule[];
  /** A sticky expression for a whole comment. It is dropped from scripts and from comments of HTML too. */
  comment?: RegExp;
  /** Gives a block of code another form. */
  fence?(fence: Fence, scanner: Scanner): Fence | undefined;
  /** Undoes the escapes that the tool needs in code, whether a span or a block. */
  code?(text: string, scanner: Scanner): string;
}

/** Syntax that nothing rendered. */
export interface Leftover {
  wayOut: string;
  count: number;
  /** Of the first, in the page's own text. */
  offset: number;
}

export interface Scanned {
  markdown: string;
  calls: PlacedCall[];
  /** By how the warning for each kind begins. */
  left: Map<string, Leftover>;
}

/** How the body of a shortcode ends, and what it is like. */
interface Body extends Pick<Container, 'needs' | 'dedent' | 'key'> {
  isInline?: boolean;
  /** What to call it if the page ends before the closing tag. */
  unclosed?: string;
}

const STOP = /[\n\\`{<:$]/g;
const UNSEEN = /<(?:!--|script|style)/y;
const NO_PARAGRAPH = /^\s*(?:$|#{1,6}(?:\s|$)|=+\s*$)/;

export class Scanner {
  readonly input: Input;
  /** Between `{% raw %}` and its end, tags are text. */
  isRaw = false;
  /** Whether the line before this one was a paragraph's. */
  inParagraph = false;
  /** The name of the shortcode that has just ended, if no text has come since. */
  justClosed: string | undefined;
  /** The current line as far as it is read, without its margin. */
  line = '';

  readonly #margins: Margins;
  readonly #calls: PlacedCall[] = [];
  readonly #left = new Map<string, Leftover>();
  readonly #callIn = new Map<Container, Call>();
  /** The closing tags that are still to come for shortcodes which ended with their list or quote. */
  readonly #overdue: string[] = [];
  /** The last paragraph, if it has one line and nothing but empty lines has followed. */
  #lastLine: { index: number; text: string; within: Container | undefined } | undefined;
  #isLineWritten = false;
  /** Up to here the input is code or HTML in which no reader has a say. */
  #verbatimTo = 0;
  #isVerbatimShown = true;
  /** Where the current match starts in the page's own text. */
  #offset = 0;
  #isChanged = false;

  constructor(
    readonly text: string,
    readonly page: Surroundings,
    private readonly readers: readonly Reader[],
  ) {
    this.input = new Input(text, (reason) => this.fail(reason));
    this.#margins = new Margins((depth) => {
      if (depth > page.maxNesting) throw tooDeep(page.maxNesting, lineAt(text, this.#offset));
    });
  }

  scan(): Scanned {
    while (!this.input.isAtEnd) this.#readLine();
    this.#margins.closeTo(0);
    // A page in which no reader found anything keeps every byte.
    const markdown = this.#isChanged ? `${this.#margins.lines.join('\n')}\n` : this.text;
    return { markdown, calls: this.#calls, left: this.#left };
  }

  /** The shortcode that the current line lies directly within. */
  get parent(): Call | undefined {
    return this.#callIn.get(this.#margins.open.at(-1) as Container);
  }

  get depth(): number {
    return this.#margins.open.length;
  }

  /** Whether the current match is all that its line holds. */
  get standsAlone(): boolean {
    return this.line.trim() === '' && this.input.peek(/[ \t]*(?:\n|$)/y) !== null;
  }

  /** Puts Markdown in the place of the current match. */
  write(text: string): void {
    this.#isChanged = true;
    this.line += text;
  }

  /** Lines of Markdown in the place of the current match, which are not scanned. */
  writeBlock(...lines: string[]): void {
    this.#endText();
    for (const line of lines) this.#margins.write(line);
    this.#isChanged = this.#isLineWritten = true;
    this.inParagraph = false;
    this.#lastLine = this.justClosed = undefined;
  }

  /** A shortcode without a body. */
  single(call: Call, isBlock = false): void {
    this.#mark(this.#place(call, isBlock), 'single');
  }

  /** Starts a shortcode with a body. Without a call its tags only pair up, and are the reader's to write. */
  open(call: Call | undefined, { isInline = false, unclosed, ...body }: Body): void {
    const [index, offset] = [call && this.#place(call, !isInline), this.#offset];
    const close = (isForced: boolean): void => {
      if (isForced && body.key !== undefined) this.#overdue.push(body.key);
      if (isForced && unclosed && this.input.isAtEnd)
        this.#count(`${unclosed} has no end`, 'Add the closing tag.', offset);
      if (index === undefined) return;
      // An inline tag that nothing closes has no body.
      if (isForced && (isInline || (body.key !== undefined && !unclosed))) return;
      (this.#calls[index] as PlacedCall).hasBody = true;
      this.#mark(index, 'close');
      this.justClosed = call?.name;
    };
    if (index !== undefined) this.#mark(index, 'open');
    const container = { ...body, margin: '', close };
    if (call) this.#callIn.set(container, call);
    this.#margins.push(container);
  }

  /** Ends the innermost shortcode whose key is one of `keys`. Returns `false` if the closing tag is to stay as text. */
  close(...keys: string[]): boolean {
    const { open } = this.#margins;
    for (const key of keys) {
      const depth = open.findLastIndex((container) => container.key === key);
      if (depth < 0) continue;
      const call = this.#callIn.get(open[depth] as Container);
      if (open.slice(depth + 1).some(({ needs }) => needs !== undefined) && this.#isBlock(call)) this.#endText();
      this.#margins.closeTo(depth, true);
      return call !== undefined;
    }
    const overdue = this.#overdue.findLastIndex((key) => keys.includes(key));
    if (overdue >= 0) this.#overdue.splice(overdue, 1);
    return overdue >= 0;
  }

  /** Makes the paragraph of one line that came last the body of `call`, if there is such a paragraph. */
  wrapLastLine(call: Call): boolean {
    const { lines, open, margin } = this.#margins;
    const last = this.#lastLine;
    if (!last || last.within !== open.at(-1)) return false;
    const index = this.#place(call, true);
    (this.#calls[index] as PlacedCall).hasBody = true;
    const opening = (lines[last.index] as string).slice(0, -last.text.length) + marker(index, 'open', true);
    lines[last.index] = [opening, margin + last.text, margin + marker(index, 'close', true)].join('\n');
    return true;
  }

  /** A block of code in the place of the current match. */
  code(fence: Fence): void {
    this.#writeCode(this.#rewritten(fence));
  }

  /** Scans the Markdown of a file in the place of the current match. */
  include(name: string, markdown: string): void {
    this.writeBlock('');
    const typed = this.#margins.open.map(({ needs, dedent }) =>
      needs === '>' ? '> ' : ' '.repeat(needs ?? (Number(dedent) || 0)),
    );
    this.input.insert(name, markdown, typed.join(''));
  }

  /** Counts the current match towards a warning. Returns `false`, for a rule that leaves it as text. */
  leave(kind: string, wayOut: string, fault = 'is not rendered'): false {
    this.#count(`${kind} ${fault}`, wayOut, this.#offset);
    return false;
  }

  fail(reason: string): never {
    throw new BuildError(reason, { line: lineAt(this.text, this.#offset) });
  }

  #count(kind: string, wayOut: string, offset: number): void {
    const known = this.#left.get(kind) ?? { wayOut, count: 0, offset };
    this.#left.set(kind, { ...known, count: known.count + 1 });
  }

  #isBlock = (call: Call | undefined): boolean => (call as PlacedCall | undefined)?.isBlock === true;

  #place(call: Call, isBlock: boolean): number {
    return this.#calls.push(Object.assign(call, { offset: this.#offset, isBlock, hasBody: false })) - 1;
  }

  #mark(index: number, role: Role): void {
    if (this.#calls[index]?.isBlock) this.writeBlock(marker(index, role, true));
    else this.write(marker(index, role, false));
  }

  #endText(): void {
    if (this.line.trim() !== '') this.#margins.write(this.#isLineWritten ? this.line.trimStart() : this.line);
    this.line = '';
  }

  #readLine(): void {
    const { input } = this;
    const margins = this.#margins;
    this.#offset = input.offset;
    const isVerbatim = input.at < this.#verbatimTo;
    const [typed, depth] = [input.restOfLine(), margins.open.length];
    const { rest, within } = margins.enter(typed);
    margins.leave(rest, within, this.inParagraph || isVerbatim);
    let text = isVerbatim ? rest : margins.begin(rest, this.inParagraph && margins.open.length === depth);
    if (text !== rest || margins.open.length !== depth) this.inParagraph = false;
    // MDX has no indented code.
    const dedent = !isVerbatim && widthOf(text) > 3 && /\.mdx$/i.test(this.page.source) ? widthOf(text) : 0;
    if (dedent > 0) [text, this.#isChanged] = [dedented(text, dedent), true];

    // The margins of lists and quotes are gone from `text`, so a fence has at most three spaces before it.
    const fence = !isVerbatim && /^ {0,3}[`~]/.test(text) ? fenceOf(text) : undefined;
    const isCode = !isVerbatim && !this.inParagraph && widthOf(text) > 3 && /\S/.test(text);
    if (fence || isCode) {
      input.at += typed.length + 1;
      if (fence) this.#readFence(text, fence, dedent);
      else margins.write(this.#unescaped(text));
      this.inParagraph = false;
      this.#lastLine = this.justClosed = undefined;
      return;
    }
    this.line = /^[ \t]*/.exec(text)?.[0] ?? '';
    input.at += typed.length - (text.length - this.line.length);
    this.#isLineWritten = false;
    if (!isVerbatim && !this.isRaw) this.#tryRules('lines');
    this.#readText();
    this.#endLine();
  }

  #endLine(): void {
    const { line } = this;
    const margins = this.#margins;
    const isParagraph = !NO_PARAGRAPH.test(line) && !RULE.test(line);
    if (line.trim() === '') {
      if (!this.#isLineWritten) margins.write(line);
    } else {
      const last = { index: margins.lines.length, text: line.trimStart(), within: margins.open.at(-1) };
      this.#lastLine = isParagraph && !this.inParagraph ? last : undefined;
      this.justClosed = undefined;
    }
    this.#endText();
    this.inParagraph = isParagraph;
    this.input.at++;
  }

  /** Reads up to the end of the line, which a tag that spans lines may move. */
  #readText(): void {
    const { input } = this;
    for (;;) {
      STOP.lastIndex = input.at;
      const stop = STOP.exec(input.text)?.index ?? input.text.length;
      this.line += input.text.slice(input.at, stop);
      input.at = stop;
      if ((input.text[stop] ?? '\n') === '\n') return;
      if (stop < this.#verbatimTo && this.#dropComment()) continue;
      if (stop >= this.#verbatimTo) {
        if (this.#tryRules('inline')) continue;
        this.#verbatimTo = verbatimEnd(input, this.page.math);
        this.#isVerbatimShown = input.peek(UNSEEN) === null;
        const span = input.text[stop] === '`' ? input.text.slice(stop, this.#verbatimTo) : '\n';
        if (!span.includes('\n')) {
          this.line += this.#unescaped(span);
          input.at += span.length;
          continue;
        }
      }
      this.line += input.text[input.at++];
    }
  }

  #dropComment(): boolean {
    if (this.#isVerbatimShown || this.isRaw) return false;
    const [match] = this.readers.flatMap(({ comment }) => (comment && this.input.peek(comment)?.[0]) ?? []);
    this.input.at += match?.length ?? 0;
    this.#isChanged ||= match !== undefined;
    return match !== undefined;
  }

  #tryRules(kind: 'lines' | 'inline'): boolean {
    const { input } = this;
    const start = input.at;
    for (const reader of this.readers) {
      for (const rule of reader[kind] ?? []) {
        const match = input.peek(rule.pattern);
        if (!match || this.page.isClaimed(input.text.slice(start), kind === 'lines' ? 'block' : 'inline')) continue;
        this.#offset = input.offset;
        input.at += match[0].length;
        if (rule.read(match, this) !== false) {
          this.#isChanged = true;
          return true;
        }
        input.at = start;
      }
    }
    return false;
  }

  #readFence(opening: string, { margin: indent, mark, info }: Opening, dedent: number): void {
    const { input } = this;
    const margins = this.#margins;
    const typed: string[] = [];
    let closing: string | undefined;
    while (!input.isAtEnd && closing === undefined) {
      const line = input.restOfLine();
      const { rest, within } = margins.enter(line);
      if (within < margins.open.length) break;
      input.at += line.length + 1;
      const text = dedented(rest, dedent);
      if (closes({ margin: '', mark, info }, text)) closing = text;
      else typed.push(text);
    }
    const fence = { info, lines: typed.map((line) => dedented(line, indent.length)) };
    const rewritten = this.#rewritten(fence);
    // The marker that ends a shortcode must not fall into code that nobody closed.
    closing ??= margins.open.some(({ close }) => close) ? indent + mark : undefined;
    if (rewritten !== fence) this.#writeCode(rewritten);
    else for (const line of [opening, ...typed, ...(closing ? [closing] : [])]) margins.write(line);
  }

  #unescaped(code: string): string {
    if (!code.includes('{')) return code;
    const text = this.readers.reduce((each, reader) => reader.code?.(each, this) ?? each, code);
    this.#isChanged ||= text !== code;
    return text;
  }

  #rewritten(fence: Fence): Fence {
    const typed = fence.lines.join('\n');
    const text = this.#unescaped(typed);
    const first = text === typed ? fence : { ...fence, lines: text.split('\n') };
    return this.readers.reduce((each, reader) => reader.fence?.(each, this) ?? each, first);
  }

  #writeCode({ info, lines, calls = [] }: Fence): void {
    const longest = lines.reduce((most, line) => Math.max(most, /^\s*(~*)/.exec(line)?.[1]?.length ?? 0), 2);
    const mark = '~'.repeat(longest + 1);
    const { depth } = this;
    for (const call of calls.toReversed()) this.open(call, { needs: undefined });
    this.writeBlock(`${mark} ${info}`);
    for (const line of [...lines, mark]) this.#margins.write(line);
    this.#margins.closeTo(depth);
  }
}
