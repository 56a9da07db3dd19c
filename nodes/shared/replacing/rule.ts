/** What the nodes that replace text share: a rule, the scan for it, and the filling in of `$1`. */
import { BuildError } from 'brocsmith';
import { isPage } from '../html/index.js';
import { hasApostrophes, seeingApostrophes } from './apostrophes.js';

export interface Rule {
  /** As messages name it, such as `substitutes[2]`. */
  readonly name: string;
  /** As it was typed. */
  readonly source: string;
  readonly regex: RegExp;
}

export type Match = RegExpExecArray;

/** A rule as a message names it. */
export function showRule({ name, source }: Pick<Rule, 'name' | 'source'>): string {
  return `${name}, /${source.length > 60 ? `${source.slice(0, 60)}…` : source}/,`;
}

export function compileRule(name: string, source: string, flags: string): Rule {
  try {
    return { name, source, regex: new RegExp(source, flags) };
  } catch (cause) {
    const reason = (cause as Error).message.replace(/^Invalid regular expression: .*: /s, '');
    throw new BuildError(`The rule ${showRule({ name, source })} is not a valid regular expression: ${reason}.`, {
      near: source,
      cause,
    });
  }
}

/** The first match, or with the flag `g` all. They are found in the text as it stands, so no replacement is scanned again. */
export function matchesOf({ regex }: Rule, text: string): Match[] {
  if (regex.global) return [...text.matchAll(regex)];
  regex.lastIndex = 0;
  const match = regex.exec(text);
  return match ? [match] : [];
}

/** The matches in the text of the file at `path`. In a page, a rule sees `'` for `&#39;` unless it spells `&#` itself. */
export function matchesIn(rule: Rule, text: string, path: string): Match[] {
  if (!isPage(path) || rule.source.includes('&#') || !hasApostrophes(text)) return matchesOf(rule, text);
  const regex = new RegExp(rule.regex, `${rule.regex.flags.replace('d', '')}d`);
  return seeingApostrophes(text, (seen) => matchesOf({ ...rule, regex }, seen));
}

/** `text` with each of its `matches` replaced. What `replacement` returns is taken as it is, `$&` too. */
export function replaceMatches(
  text: string,
  matches: readonly Match[],
  replacement: (match: Match, index: number) => string,
): string {
  let [result, end] = ['', 0];
  for (const [index, match] of matches.entries()) {
    result += text.slice(end, match.index) + replacement(match, index);
    end = match.index + match[0].length;
  }
  return result + text.slice(end);
}

/** What `$1`, `$<name>` and the like stand for, as in `String.prototype.replace`. */
function reference(token: string, match: Match): string {
  const key = token.slice(1);
  if (key === '$') return '$';
  if (key === '&') return match[0];
  if (key === '`') return match.input.slice(0, match.index);
  if (key === "'") return match.input.slice(match.index + match[0].length);
  if (key.startsWith('<')) return match.groups ? (match.groups[key.slice(1, -1)] ?? '') : token;
  if (Number(key) > 0 && Number(key) < match.length) return match[Number(key)] ?? '';
  return key.length === 2 ? reference(token.slice(0, 2), match) + key[1] : token;
}

/** Fills in a replacement. `word` gives the value of each `_WORD_` that it knows. One pass, so values stay as they are. */
export function expand(template: string, match: Match, word?: (name: string) => string): string {
  return template.replace(/\$(?:[$&`']|\d\d?|<[^<>]*>)|_(INDEX|PAGE_PATH|PAGE_LEVEL)_/g, (token, name) =>
    name === undefined ? reference(token, match) : (word?.(name) ?? token),
  );
}
