/**
 * Keeps template tags whole. Markdown would escape their quotes, read `_` and `*` as emphasis and cut table cells at a
 * filter's `|`. So each tag is spelled as one word while marked is at work, and is spelled back afterwards.
 */
import type { MarkedExtension, Token } from 'marked';

/** A backtick or an escaped pipe means that the braces are in code, or in two different pieces of it. */
const ON_ONE_LINE = String.raw`(?:(?!\\\||\{[{%])[^\n\x60]){0,2000}?`;
const ON_LINES = String.raw`(?:(?!\n\s*\n|~~~|\{[{%])[^\x60]){0,20000}?`;
const tagOf = (inside: string): string => String.raw`\{\{\{?${inside}\}\}+|\{%${inside}%\}|\{#\s${inside}#\}`;
const TAG = new RegExp(String.raw`^(?:${tagOf(ON_LINES)})|(?<!\\)(?:${tagOf(ON_ONE_LINE)})`, 'gm');

/** Tags that print nothing themselves, or whole blocks: those of Nunjucks and Liquid, then Handlebars and Mustache. */
const STATEMENT = /^\{(?:[%#]|\{~?(?:[#/^>!]|\s*else\b))/;
const HIDDEN = /<!--zqline([\da-f]+)z-->|zqtag([\da-f]+)z/g;

/** The tokens in which marked leaves a word as it is. Code and the tokens of extensions need their true text. */
const PROSE = new Set(
  'blockquote def del em heading image link list list_item noteDefinition paragraph strong table text'.split(' '),
);

/** Stands in a `{% raw %}` or its end that lies outside code. Unicode sets it aside for use inside a program. */
export const RAW_MARK = '\ufdd1';
const RAW = /\{%(-?\s*(?:end)?raw)\ufdd1?(\s*-?)%\}/g;

/** As a comment, such a tag does not show if nothing renders it. */
const rawAsComment = (tag: string): string => tag.replace(RAW, '<!--[$1$2]-->');

export const withRawAsComments = (html: string): string =>
  html.replace(RAW, (tag) => (tag.includes(RAW_MARK) ? rawAsComment(tag) : tag));

export const hasTags = (text: string): boolean => /\{[{%#]/.test(text);

/** Where the tags start that have only spaces and `{% … %}` beside them on their lines. */
function standingAlone(text: string, tags: readonly RegExpExecArray[]): Set<number> {
  // Whether the text from each tag to one end of its line is clear. It is known from the answer for its neighbour.
  const clearTowards = (step: 1 | -1): boolean[] => {
    const isClear: boolean[] = [];
    for (let at = step < 0 ? 0 : tags.length - 1; at >= 0 && at < tags.length; at -= step) {
      const [tag, neighbour] = [tags[at] as RegExpExecArray, tags[at + step]];
      let edge = step < 0 ? tag.index - 1 : tag.index + tag[0].length;
      while (text[edge] === ' ') edge += step;
      const isBeside = neighbour && edge === (step < 0 ? neighbour.index + neighbour[0].length - 1 : neighbour.index);
      isClear[at] = isBeside
        ? /^\{%.*$/.test(neighbour[0]) && isClear[at + step] === true
        : (text[edge] ?? '\n') === '\n';
    }
    return isClear;
  };
  const [before, after] = [clearTowards(-1), clearTowards(1)];
  return new Set(tags.flatMap(({ index }, at) => (before[at] && after[at] ? index : [])));
}

export function hideTags(text: string): string {
  const comments = text.matchAll(/<!--[\s\S]*?(?:-->|$)/g);
  let comment = comments.next().value;
  const lone = standingAlone(text, [...text.matchAll(TAG)]);
  return text.replace(TAG, (tag: string, offset: number) => {
    while (comment && comment.index + comment[0].length <= offset) comment = comments.next().value;
    const spelled = Buffer.from(tag).toString('hex');
    const alone = lone.has(offset) && STATEMENT.test(tag) && !(comment && comment.index < offset);
    // A comment is a block of its own, so a loop around paragraphs or a list leaves balanced HTML.
    return alone ? `<!--zqline${spelled}z-->` : `zqtag${spelled}z`;
  });
}

export function showTags(text: string): string {
  return text.replace(HIDDEN, (_, line, tag) => Buffer.from(line ?? tag, 'hex').toString());
}

const ESCAPES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };
/** As in any text, an entity stays one. Quotes and the `>` of a partial do no harm there, and other engines need them. */
const IN_TEXT = /<|(?<!\{\{[~#]?)>|&(?!#?\w+;)/g;
const IN_ATTRIBUTE = /[<>"]|&(?!#?\w+;)/g;
const ELEMENT_OR_HIDDEN = new RegExp(`<[a-z][^<>]*>|${HIDDEN.source}`, 'g');

const escaped = (tag: string, characters: RegExp): string => tag.replace(characters, (char) => ESCAPES[char] as string);

/** Spells the tags in rendered prose back as text, since it may be that nothing renders them. */
export function showTagsEscaped(rendered: string): string {
  return rendered.replace(ELEMENT_OR_HIDDEN, (match) =>
    match.replace(HIDDEN, (hidden) => escaped(showTags(hidden), hidden === match ? IN_TEXT : IN_ATTRIBUTE)),
  );
}

/** Each form that escaping may give a tag of `source`, with the tag as it was typed. It needs no rendering. */
export function escapedTagsIn(source: string): [escaped: string, typed: string][] {
  const changed = new Map<string, string>();
  for (const [typed] of source.matchAll(TAG)) {
    for (const form of [escaped(typed, IN_TEXT), escaped(typed, IN_ATTRIBUTE), rawAsComment(typed)])
      if (form !== typed) changed.set(form, typed.replace(RAW_MARK, ''));
  }
  return [...changed];
}

/** HTML passes through Markdown as it is, but a line of statements only looks like HTML. */
function isProse(token: Token): boolean {
  if (token.type === 'html') return token.raw.startsWith('<!--zqline');
  return PROSE.has(token.type);
}

function showInCode(tokens: readonly unknown[]): void {
  let isInScript = false;
  for (const token of tokens as (Token & Record<string, unknown>)[]) {
    if (token.type === 'html') isInScript = !token.block && /^<(script|style)\b/i.test(token.raw);
    const isCode = token.type && (isInScript || !isProse(token));
    for (const [key, value] of Object.entries(token)) {
      if (Array.isArray(value)) showInCode(value.flat().filter((item) => typeof item === 'object' && item !== null));
      else if (typeof value === 'string' && isCode) token[key] = showTags(value);
    }
  }
}

/** Gives code and HTML their tags back before it is escaped or highlighted. */
export const withTagsInCode: MarkedExtension = {
  hooks: {
    processAllTokens(tokens) {
      showInCode(tokens);
      return tokens;
    },
  },
};
