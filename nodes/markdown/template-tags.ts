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
const ONLY_STATEMENTS = /^ *(?:\{%(?:(?!%\}).)*%\} *)*$/;
const HIDDEN = /<!--zqline([\da-f]+)z-->|zqtag([\da-f]+)z/g;

/** The tokens in which marked leaves a word as it is. Code and the tokens of extensions need their true text. */
const PROSE = new Set(
  'blockquote def del em heading html image link list list_item paragraph strong table text'.split(' '),
);

export const hasTags = (text: string): boolean => /\{[{%#]/.test(text);

export function hideTags(text: string): string {
  const comments = [...text.matchAll(/<!--[\s\S]*?(?:-->|$)/g)];
  return text.replace(TAG, (tag: string, offset: number) => {
    const spelled = Buffer.from(tag).toString('hex');
    const end = offset + tag.length;
    const lineEnd = text.indexOf('\n', end);
    const alone =
      STATEMENT.test(tag) &&
      ONLY_STATEMENTS.test(text.slice(text.lastIndexOf('\n', offset) + 1, offset)) &&
      ONLY_STATEMENTS.test(text.slice(end, lineEnd < 0 ? undefined : lineEnd)) &&
      !comments.some(({ 0: comment, index }) => index < offset && offset < index + comment.length);
    // A comment is a block of its own, so a loop around paragraphs or a list leaves balanced HTML.
    return alone ? `<!--zqline${spelled}z-->` : `zqtag${spelled}z`;
  });
}

export function showTags(text: string): string {
  return text.replace(HIDDEN, (_, line, tag) => Buffer.from(line ?? tag, 'hex').toString());
}

function showInCode(tokens: readonly unknown[]): void {
  for (const token of tokens as (Token & Record<string, unknown>)[]) {
    for (const [key, value] of Object.entries(token)) {
      if (Array.isArray(value)) showInCode(value.flat().filter((item) => typeof item === 'object' && item !== null));
      else if (typeof value === 'string' && token.type && !PROSE.has(token.type)) token[key] = showTags(value);
    }
  }
}

/** Gives code its tags back before it is escaped or highlighted. */
export const withTagsInCode: MarkedExtension = {
  hooks: {
    processAllTokens(tokens) {
      showInCode(tokens);
      return tokens;
    },
  },
};
