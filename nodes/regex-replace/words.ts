/** Word boundaries and letter case for any script. JavaScript's own `\b` knows ASCII alone. */
import { compileRule, type Rule } from '../shared/replacing/rule.js';

const WORD = String.raw`[\p{L}\p{M}\p{N}_]`;

let spelledOut: string | undefined;

/** `WORD` for an expression without the flag `u`, in which `\p` means nothing. */
function wordWithoutUnicode(): string {
  const escaped = (code: number): string => `\\u${code.toString(16).padStart(4, '0')}`;
  if (spelledOut === undefined) {
    const all = Array.from({ length: 0x10000 }, (_, code) => (code >> 11 === 0x1b ? ' ' : String.fromCharCode(code)));
    const runs = [...all.join('').matchAll(new RegExp(`${WORD}+`, 'gu'))];
    spelledOut = `[${runs.map(({ 0: run, index }) => `${escaped(index)}-${escaped(index + run.length - 1)}`).join('')}]`;
  }
  return spelledOut;
}

/** A rule for a pattern given as text. It has the flag `u` unless that would forbid it, as it does `\-` or a lone `{`. */
export function unicodeRule(name: string, source: string, flags: string): Rule {
  try {
    return compileRule(name, source, `${flags}u`);
  } catch {
    return compileRule(name, source, flags);
  }
}

/** `rule`, but neither starting nor ending in the middle of a word. It adds no group, so `$1` stays the user's. */
export function isolated(rule: Rule): Rule {
  const { source, flags } = rule.regex;
  const word = /[uv]/.test(flags) ? WORD : wordWithoutUnicode();
  // One assertion and not a choice of two, which would try each match twice.
  const boundary = `(?!(?<=${word})${word})`;
  return { ...rule, regex: new RegExp(`${boundary}(?:${source})${boundary}`, flags) };
}

/** `replacement` in capitals, capitalised or in lower case, as `original` is. */
export function inCaseOf(original: string, replacement: string): string {
  const letters = original.replace(/[^\p{Lu}\p{Ll}]/gu, '');
  if (/^\p{Lu}{2,}$/u.test(letters)) return replacement.toUpperCase();
  if (/^\p{Ll}+$/u.test(letters)) return replacement.toLowerCase();
  return /^\p{Lu}/u.test(letters) ? replacement.replace(/\p{L}/u, (first) => first.toUpperCase()) : replacement;
}
