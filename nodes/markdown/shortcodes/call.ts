/** A use of a shortcode, in whichever spelling, and the markers that stand for it while marked is at work. */

export type Arguments = Record<string, string | boolean>;

export interface Call {
  name: string;
  args: Arguments;
  /** The arguments that have no name. */
  unnamed?: string[];
  /** The argument `title` is Markdown, as in `:::note[Use `npm`]`. */
  hasMarkdownTitle?: boolean;
  /** It is in our own spelling, so a component of that name is meant before a built-in shortcode. */
  isDirective?: boolean;
}

export interface PlacedCall extends Call {
  /** Where it starts in the page's own text. */
  offset: number;
  isBlock: boolean;
  hasBody: boolean;
}

export type Role = 'open' | 'close' | 'single';

/** A comment is a block of its own to Markdown. An element leaves emphasis beside it alone, and a word may be part of a URL. */
export function marker(index: number, role: Role, isBlock: boolean): string {
  if (isBlock) return `<!--zqsc${index}${role}-->`;
  return role === 'single' ? `zqsc${index}singlez` : `<zqsc${index}${role}>`;
}

/** Its groups are the index, the role, and the space that {@link withoutWords} took in. */
export const MARKER = /(?:<!--|<)?zqsc(\d+)(open|close|single)(?:-->\n*|z|( *)>)/g;

/** A heading's HTML with each marker as an element, so that its id is made of its own words. */
export const withoutWords = (html: string): string => html.replace(/( ?)(zqsc\d+single)z/g, '<$2$1>');
