import { decodeAttribute } from './escape.js';
import { mix, nameAt } from './names.js';
import { codeAt, find } from './strings.js';

/** The offsets of a piece of text; `end` is just past it. */
export interface Span {
  start: number;
  end: number;
}

/** An attribute. Its span is that of the value, without quotes and not decoded, or empty after a name alone. */
export interface Attribute extends Span {
  name: string;
  quoted: boolean;
  /** Whether it has no `=`, as in `<p hidden>`. */
  bare: boolean;
}

/** `other` is what shows nothing and is no comment: a doctype, CDATA, `</>`, and a tag that the text ends within. */
export type Token = 'open' | 'close' | 'text' | 'comment' | 'other';

const BANG = 0x21;
const DOUBLE_QUOTE = 0x22;
const SINGLE_QUOTE = 0x27;
const SLASH = 0x2f;
const LESS = 0x3c;
const EQUALS = 0x3d;
const GREATER = 0x3e;
const QUESTION = 0x3f;

const isSpace = (char: number): boolean =>
  char <= 0x20 && (char === 0x20 || char === 0x0a || char === 0x09 || char === 0x0d || char === 0x0c);
const isLetter = (char: number): boolean => (char | 0x20) >= 0x61 && (char | 0x20) <= 0x7a;
const endsName = (char: number): boolean => char <= GREATER && (char === GREATER || char === SLASH || isSpace(char));

/** The elements that hold text and no tags, each with what ends it. Nothing ends `<plaintext>`. */
const RAW = new Map(
  ['script', 'style', 'title', 'textarea', 'iframe', 'noembed', 'noframes', 'xmp'].map((name) => [
    name,
    new RegExp(`</${name}[ \\t\\n\\f\\r/>]`, 'gi'),
  ]),
).set('plaintext', /$/g);
const COMMENT_END = /--!?>/g;
const NONE: readonly Attribute[] = [];
const VOID = new Set('area base br col embed hr img input link meta param source track wbr'.split(' '));

/** Whether an element never has an end tag. */
export const isVoid = (name: string): boolean => VOID.has(name);

/**
 * Reads HTML one token at a time, as it is written: it builds no tree and implies no tags. The tokens cover the text
 * without a gap, and the fields describe the one that `next` gave last. Its time is linear in any input.
 */
export class HtmlReader implements Span {
  start = 0;
  end = 0;
  /** Of a start or end tag, in lower case. A text keeps the name of the tag before it. */
  name = '';
  /** Of a start tag, in their order. Of two with one name the first counts, as in a browser. */
  attributes: readonly Attribute[] = NONE;
  selfClosing = false;
  /** Whether a text is the inside of `name`, which holds no tags: a script, a style, a title, a textarea. */
  raw = false;
  /** How many `<svg>` and `<math>` are open. Within these, `<title/>` and `<style/>` really are empty. */
  foreign = 0;
  #rawEnd: RegExp | undefined;
  readonly #length: number;

  constructor(readonly html: string) {
    this.#length = html.length;
  }

  /** Moves to the next token. At the end it gives nothing. */
  next(): Token | undefined {
    const { html, end: start } = this;
    this.start = start;
    this.raw = false;
    if (start >= this.#length) return undefined;
    if (this.#rawEnd !== undefined && this.#rawText(this.#rawEnd)) return 'text';
    if (!this.#isMarkupAt(start)) {
      let end = find(html, '<', start + 1);
      while (end >= 0 && !this.#isMarkupAt(end)) end = find(html, '<', end + 1);
      this.end = end < 0 ? this.#length : end;
      return 'text';
    }
    const char = codeAt(html, start + 1);
    if (isLetter(char)) return this.#open();
    return char === SLASH && isLetter(codeAt(html, start + 2)) ? this.#close() : this.#rest();
  }

  /** Moves to the next start tag, and tells whether there is one. */
  nextTag(): boolean {
    for (this.#skip(); this.end < this.#length; this.#skip()) if (this.next() === 'open') return true;
    return false;
  }

  /** Passes over text and end tags, as far as they change nothing for what follows. */
  #skip(): void {
    if (this.#rawEnd !== undefined || this.foreign > 0) return;
    const { html } = this;
    let at = find(html, '<', this.end);
    while (at >= 0 && codeAt(html, at + 1) === SLASH) {
      at = find(html, '>', at);
      if (at >= 0) at = find(html, '<', at);
    }
    this.end = at < 0 ? this.#length : at;
  }

  /** The token as it is written. */
  get text(): string {
    return this.html.slice(this.start, this.end);
  }

  /** Whether the start tag is a whole element by its slash, which only SVG and MathML heed. */
  get isEmptyForeign(): boolean {
    return this.selfClosing && (this.foreign > 0 || this.name === 'svg' || this.name === 'math');
  }

  /** The decoded value of one of the start tag's attributes, which is empty for a name alone. */
  attribute(name: string): string | undefined {
    for (const each of this.attributes)
      if (each.name === name) return decodeAttribute(this.html.slice(each.start, each.end));
    return undefined;
  }

  #isMarkupAt(at: number): boolean {
    const { html } = this;
    if (codeAt(html, at) !== LESS || at + 1 === this.#length) return false;
    const char = codeAt(html, at + 1);
    return char === SLASH ? at + 2 < this.#length : isLetter(char) || char === BANG || char === QUESTION;
  }

  #rawText(ending: RegExp): boolean {
    this.#rawEnd = undefined;
    ending.lastIndex = this.start;
    this.end = ending.exec(this.html)?.index ?? this.#length;
    this.raw = this.end > this.start;
    return this.raw;
  }

  /** Reads a tag's name, and gives the offset after it. */
  #name(start: number): number {
    const { html } = this;
    let at = start;
    let hash = 0;
    for (; at < this.#length; at++) {
      const char = codeAt(html, at);
      if (endsName(char)) break;
      hash = mix(hash, char);
    }
    this.name = nameAt(html, start, at, hash);
    return at;
  }

  #open(): Token {
    const at = this.#name(this.start + 1);
    const { html, name } = this;
    this.attributes = NONE;
    this.selfClosing = false;
    const last = at < this.#length && codeAt(html, at) === GREATER ? at : this.#attributes(at);
    this.end = Math.min(last + 1, this.#length);
    if (last >= this.#length) return 'other';
    if (name === 'svg' || name === 'math') this.foreign += this.selfClosing ? 0 : 1;
    else if (name.length > 2 && this.foreign === 0) this.#rawEnd = RAW.get(name);
    return 'open';
  }

  /** Reads a start tag's attributes, and gives the offset of its `>`, or of the text's end. */
  #attributes(from: number): number {
    const { html } = this;
    const length = this.#length;
    let found: Attribute[] | undefined;
    let at = from;
    while (at < length) {
      let char = codeAt(html, at);
      if (char === GREATER) break;
      if (!isSpace(char)) this.selfClosing = char === SLASH;
      const nameStart = at++;
      if (endsName(char)) continue;
      let hash = mix(0, char);
      for (; at < length; at++) {
        char = codeAt(html, at);
        if (char === EQUALS || endsName(char)) break;
        hash = mix(hash, char);
      }
      const attribute = { name: nameAt(html, nameStart, at, hash), start: at, end: at, quoted: false, bare: true };
      // Pushing to an empty list makes room for 17, and most tags have one.
      if (found) found.push(attribute);
      else found = [attribute];
      at = this.#afterSpace(at);
      if (at < length && codeAt(html, at) === EQUALS) at = this.#value(attribute, this.#afterSpace(at + 1));
    }
    this.attributes = found && found.length > 1 ? firstOfEachName(found) : (found ?? NONE);
    return at;
  }

  /** Reads an attribute's value, and gives the offset after it. */
  #value(attribute: Attribute, start: number): number {
    const { html } = this;
    const char = codeAt(html, start);
    attribute.bare = false;
    if (char === DOUBLE_QUOTE || char === SINGLE_QUOTE) {
      attribute.quoted = true;
      attribute.start = start + 1;
      attribute.end = find(html, char === DOUBLE_QUOTE ? '"' : "'", start + 1);
      return attribute.end + 1 || this.#length;
    }
    let at = start;
    while (at < this.#length && codeAt(html, at) !== GREATER && !isSpace(codeAt(html, at))) at++;
    attribute.start = start;
    attribute.end = at;
    return at;
  }

  #afterSpace(from: number): number {
    const { html } = this;
    let at = from;
    while (at < this.#length && isSpace(codeAt(html, at))) at++;
    return at;
  }

  #close(): Token {
    const at = this.#name(this.start + 2);
    const { html, name } = this;
    this.end = codeAt(html, at) === GREATER ? at + 1 : find(html, '>', at) + 1 || this.#length;
    if (at === this.#length) return 'other';
    if (this.foreign > 0 && (name === 'svg' || name === 'math')) this.foreign--;
    return 'close';
  }

  /** Whatever starts with `<!`, `<?`, or `</` and no letter. */
  #rest(): Token {
    const { html, start } = this;
    if (html.startsWith('<!--', start) && !/^-?>/.test(html.slice(start + 4, start + 6))) {
      COMMENT_END.lastIndex = start + 4;
      this.end = COMMENT_END.test(html) ? COMMENT_END.lastIndex : this.#length;
      return 'comment';
    }
    if (html.startsWith('<![CDATA[', start)) {
      const last = find(html, ']]>', start);
      this.end = last < 0 ? this.#length : last + 3;
      return last < 0 ? 'comment' : 'other';
    }
    this.end = find(html, '>', start) + 1 || this.#length;
    return /^<(!doctype|\/>)/i.test(html.slice(start, start + 9)) ? 'other' : 'comment';
  }
}

function firstOfEachName(attributes: Attribute[]): Attribute[] {
  // A set costs more than comparing the few that a real tag has.
  let mayRepeat = attributes.length > 12;
  for (let i = 1; i < attributes.length && !mayRepeat; i++)
    for (let j = 0; j < i; j++) mayRepeat ||= attributes[i]?.name === attributes[j]?.name;
  if (!mayRepeat) return attributes;
  const seen = new Set<string>();
  return attributes.filter(({ name }) => !seen.has(name) && seen.add(name));
}
