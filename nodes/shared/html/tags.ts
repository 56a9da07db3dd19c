import { type Attribute, HtmlReader, type Span } from './reader.js';

/** A start tag, from `<` to `>`. Names are in lower case. */
export interface Tag extends Span {
  name: string;
  /** Of two with one name the first counts, as in a browser. */
  attributes: readonly Attribute[];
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

/** Reports the tokens that an `HtmlReader` finds in `html`, each as an object that may be kept. */
export function visitTags(html: string, visitor: Visitor): void {
  const reader = new HtmlReader(html);
  for (let token = reader.next(); token !== undefined; token = reader.next()) {
    const { name, start, end, attributes, selfClosing } = reader;
    if (token === 'open') visitor.open?.({ name, start, end, attributes, selfClosing });
    else if (token === 'text') visitor.text?.({ start, end });
    else if (token === 'comment') visitor.comment?.({ start, end });
    else if (token === 'close') {
      visitor.close?.(name, { start, end });
      if (visitor.done?.()) return;
    }
  }
}
