/** Which elements a stylesheet makes show their white space. Where it cannot be sure, it names too many. */
import { decodeCss } from '../shared/html/css.js';

/** Stands for every element. */
export const EVERY = '*';

const TOKEN = /\/\*.*?(?:\*\/|$)|"[^"\\\n]*(?:\\.[^"\\\n]*)*"?|'[^'\\\n]*(?:\\.[^'\\\n]*)*'?|\\.|[{};]|$/gs;
const SHOWS_SPACE = /^\s*white-space(-collapse)?\s*:.*(pre|break-spaces|var\()/is;
const NAME = String.raw`(?:[\w\u0080-\uffff-]|\\[\da-f]{1,6}\s?|\\.)+`;
const PART = new RegExp(String.raw`\[\s*[\w-]*|(?:[.#]|::?)?${NAME}|[\s>+~,()\]*]`, 'gis');

/**
 * For each selector of a list, the marks (`pre`, `.note`, `#a`, `[data-x`) of which the element or one above it has
 * one. White space is inherited, so that will do. `outer` are those of the rule that it is nested in.
 */
function marksOf(selectors: string, outer: readonly string[]): string[] {
  const marks: string[] = [];
  let found = outer;
  let compound: string[] = [];
  let isGenerated = false;
  let depth = 0;
  for (const part of `${selectors},`.match(PART) ?? []) {
    if (depth === 0 && /^[\s>+~,]$/.test(part)) {
      const narrow = compound.filter((mark) => /^[.#[]/.test(mark));
      if (compound.length > 0) found = narrow.length > 0 ? narrow : compound;
      compound = [];
      // What came before is beside the element, and not above it.
      if (part === '+' || part === '~') found = [EVERY];
      if (part !== ',') continue;
      if (!isGenerated) for (const mark of found) marks.push(mark);
      [found, isGenerated] = [outer, false];
    } else if (depth === 0 && /^::?(before|after|marker|placeholder)$/i.test(part)) isGenerated = true;
    else if (depth === 0 && !/^[:()\]*]/.test(part))
      compound.push(decodeCss(part.replace(/^\[\s*/, '[')).toLowerCase());
    if (part === '(' || part.startsWith('[')) depth++;
    else if (part === ')' || part === ']') depth = Math.max(0, depth - 1);
  }
  return marks;
}

/** The marks of the elements whose white space `css` may show. */
export function spacedBy(css: string): string[] {
  if (!/white-space/i.test(css)) return [];
  const marks = new Set<string>();
  const open: { prelude: string; marks?: string[] }[] = [];
  let piece = '';
  let from = 0;
  for (const { 0: token, index } of css.matchAll(TOKEN)) {
    piece += css.slice(from, index) + (token.startsWith('\\') ? token : '');
    from = index + token.length;
    if (!/^[{};]?$/.test(token)) continue;
    if (token === '{') open.push({ prelude: piece.trim() });
    else if (SHOWS_SPACE.test(piece)) {
      let outer = [EVERY];
      for (const rule of open)
        outer = rule.marks ??= rule.prelude.startsWith('@') ? outer : marksOf(rule.prelude, outer);
      for (const mark of outer) marks.add(mark);
    }
    if (token === '}') open.pop();
    piece = '';
  }
  return [...marks];
}

/** Whether `css` brings in rules from another host, which may show any white space. Google's fonts hold none. */
export const importsFromAfar = (css: string): boolean =>
  /@import\s*(?:url\(\s*)?["']?(?:https?:)?\/\/(?!fonts\.googleapis\.com\/)/i.test(css);
