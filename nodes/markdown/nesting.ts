/** marked takes time and memory for each level of a page, until the stack is full, so pages may nest only so deep. */
import { BuildError } from 'brocsmith';
import type { Lexer, Token } from 'marked';
import { marked } from '../shared/libraries/lazily.js';
import { pastLimit } from '../shared/reading/limits.js';

export const MAX_NESTING = 100;

/** Matches each page whose quotes and lists may be nested over `limit` deep. A scan then tells, before marked starts. */
export const mayNestOver = (limit: number): RegExp => new RegExp(`^[-+*>.)\\d \\t]{${Math.ceil(limit / 2)}}`, 'm');

export const tooDeep = (limit: number, line?: number): BuildError =>
  pastLimit(
    `The quotes, lists, shortcodes or emphasis on this page are nested over ${limit} deep.`,
    'maxNesting',
    line,
  );

const lexers = new Map<number, typeof Lexer<string, string>>();

/** A lexer of marked that stops at `limit` levels of blocks, or of emphasis and links. */
export function lexerWithin(limit: number): typeof Lexer<string, string> {
  const made =
    lexers.get(limit) ??
    class extends marked().Lexer<string, string> {
      #depth = 0;

      override blockTokens(src: string, tokens?: Token[], isClipped?: boolean): never {
        this.#enter(src);
        return this.#leave(super.blockTokens(src, tokens, isClipped)) as never;
      }

      override inlineTokens(src: string, tokens?: Token[]): Token[] {
        this.#enter(src);
        return this.#leave(super.inlineTokens(src, tokens));
      }

      #enter(src: string): void {
        if (this.#depth++ > limit) throw new BuildError(tooDeep(limit).reason, { near: src.split('\n', 1)[0] });
      }

      #leave(tokens: Token[]): Token[] {
        this.#depth--;
        return tokens;
      }
    };
  lexers.set(limit, made);
  return made;
}
