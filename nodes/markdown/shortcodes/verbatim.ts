/** The parts of a line in which no shortcode is read: escapes, spans of code, comments, scripts and formulas. */
import { FORMULA } from '../math.js';
import type { Input } from './input.js';

/** A span of code does not reach into the next block. */
const SPAN = /(`+)(?!`)(?:(?!\n[ \t>]*(?:\n|[-*+#|] |\d+\. |```|:::))[\s\S]){1,5000}?(?<!`)\1(?!`)|`+/y;
const ESCAPE = /\\(?:\{+|[^\n])/y;
const ELEMENT = /<(pre|code|script|style|textarea)[\s>]|<!--/y;
const ANY_FORMULA = new RegExp(FORMULA, 'y');

/** Where the part ends that starts at the current place. Without one, that is the current place. */
export function verbatimEnd(input: Input, hasMath: boolean): number {
  const element = input.peek(ELEMENT);
  if (element) return Math.max(input.at, input.find(element[1] ? `</${element[1]}>` : '-->'));
  const match = (hasMath ? input.peek(ANY_FORMULA) : null) ?? input.peek(ESCAPE) ?? input.peek(SPAN);
  return input.at + (match?.[0].length ?? 0);
}
