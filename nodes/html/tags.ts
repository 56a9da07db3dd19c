import { htmlparser2 } from '../libraries/lazily.js';

/** The offsets of a piece of text; `end` is just past it. */
export interface Span {
  start: number;
  end: number;
}

/** An attribute. Its span is that of the value, without quotes and not decoded. */
export interface Attribute extends Span {
  name: string;
  quoted: boolean;
}

/** A start tag, from `<` to `>`. Names are in lower case. */
export interface Tag extends Span {
  name: string;
  /** Those that have a value. Of two with one name the first counts, as in a browser. */
  attributes: Attribute[];
  selfClosing: boolean;
}

export interface Visitor {
  open?(tag: Tag): void;
  close?(name: string, span: Span): void;
  /** Text as it is written, also that of scripts and styles. */
  text?(span: Span): void;
  /** A comment, with its delimiters. */
  comment?(span: Span): void;
  /** Asked after each end tag: whether the rest can be left unread. */
  done?(): boolean;
}

const ignore = (): void => {};

/** Reports the tags of `html` as they are written, with exact offsets. It builds no tree and implies no tags. */
export function visitTags(html: string, visitor: Visitor): void {
  const { Tokenizer, QuoteType } = htmlparser2();
  let tag: Tag;
  let attribute: Attribute;
  // Within these, <title/> and <style/> really are empty.
  let foreign = 0;
  const isForeign = (name: string): boolean => name === 'svg' || name === 'math';
  const open = (last: number, selfClosing: boolean): void => {
    tag.end = last + 1;
    tag.selfClosing = selfClosing;
    if (!selfClosing && isForeign(tag.name)) foreign++;
    visitor.open?.(tag);
  };
  const tokenizer: InstanceType<typeof Tokenizer> = new Tokenizer(
    { decodeEntities: false },
    {
      onopentagname(start, end) {
        tag = { name: html.slice(start, end).toLowerCase(), start: start - 1, end, attributes: [], selfClosing: false };
      },
      onattribname(start, end) {
        attribute = { name: html.slice(start, end).toLowerCase(), start: end, end, quoted: false };
      },
      onattribdata(start, end) {
        attribute.start = start;
        attribute.end = end;
      },
      onattribend(quote) {
        if (quote === QuoteType.NoValue || tag.attributes.some(({ name }) => name === attribute.name)) return;
        attribute.quoted = quote !== QuoteType.Unquoted;
        tag.attributes.push(attribute);
      },
      onopentagend: (last) => open(last, false),
      onselfclosingtag: (last) => open(last, true),
      onclosetag(start, end) {
        const name = html.slice(start, end).toLowerCase();
        if (foreign > 0 && isForeign(name)) foreign--;
        visitor.close?.(name, { start: html.lastIndexOf('<', start), end: html.indexOf('>', end) + 1 || html.length });
        if (visitor.done?.()) tokenizer.pause();
      },
      ontext: (start, end) => visitor.text?.({ start, end }),
      oncomment: (start, last) =>
        visitor.comment?.({ start: html.lastIndexOf('<', start - 1), end: Math.min(last + 1, html.length) }),
      isInForeignContext: () => foreign > 0,
      onattribentity: ignore,
      oncdata: ignore,
      ondeclaration: ignore,
      onend: ignore,
      onprocessinginstruction: ignore,
      ontextentity: ignore,
    },
  );
  tokenizer.write(html);
  tokenizer.end();
}
