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
