/** What the text of a function tells of the things that it can get at. */
import type { UserFunction } from 'brocsmith';

export const textOf = (fn: unknown): string => Function.prototype.toString.call(fn);

/** Nothing but a function's own text can get at its `this`. */
export const mayUseThis = (fn: unknown): boolean => /\b(this|super|eval)\b|\[native code\]/.test(textOf(fn));

/** How many arguments `fn` can get at. Most helpers never see Handlebars' options, which cannot be recorded. */
export function arityOf(fn: UserFunction): number {
  const text = textOf(fn);
  const [, list, single] = /^(?:[\w$\s]*\(([\w$\s,]*)\)|([\w$]+)\s*=>)/.exec(text) ?? [];
  const names = list ?? single;
  if (names === undefined || /\b(arguments|eval)\b|\[native code\]/.test(text)) return Infinity;
  return names.match(/[\w$]+/g)?.length ?? 0;
}

/** The built-in functions and methods that change nothing, and the keywords that a parenthesis may follow. */
const HARMLESS = new RegExp(
  '^(if|function|return|Date|String|Number|URL|DateTimeFormat|NumberFormat|format|now|readFileSync|existsSync|parse|stringify|' +
    'get(UTC)?(FullYear|Month|Date|Day|Hours|Minutes|Time)|to(Locale\\w+|ISOString|String|UpperCase|LowerCase|Fixed)|' +
    'ceil|floor|round|min|max|split|join|slice|trim|includes|startsWith|endsWith|encodeURI(Component)?)$',
);

/** Whether `fn` plainly changes nothing, so that its calls may be repeated in any order. In doubt it is `false`. */
export function onlyReads(fn: UserFunction): boolean {
  const body = textOf(fn).replace(/^[\w$\s]*\(/, '');
  if (/[^=!<>]=(?![=>])|<<=|>>=|\+\+|--|\b(delete|new\s+\w+\b(?![.(]))|[\w$)\]]`[^`]*`|[)\].]\s*\(/.test(body))
    return false;
  return [...body.matchAll(/([\w$]+)\s*\(/g)].every(([, name = '']) => HARMLESS.test(name));
}
