import { BuildError, feature, type Input, matcher, metal, type Node, type OptionsOf, option } from 'brocsmith';
import { unnamedCodeIn } from '../shared/replacing/code.js';
import { checkPart, configuration } from '../shared/replacing/configuration.js';
import { rewritten } from '../shared/replacing/rewrite.js';
import { compileRule, expand, type Match, matchesIn, type Rule, showRule } from '../shared/replacing/rule.js';
import { TIMEOUT, type TimeoutOption, withinTime } from '../shared/replacing/timeout.js';
import { GuardedText } from './bypass.js';
import { inCaseOf, isolated, unicodeRule } from './words.js';

const MATCH_OPTIONS = {
  /** Tell `Bob` from `bob`. Off by default; a RegExp goes by its own flag. */
  caseSensitive: 'boolean',
  /** Give the replacement the case of the match, unless `caseSensitive`. */
  matchCase: 'boolean',
  /** Match whole words only. On by default for a string, off for a RegExp. */
  isolatedWord: 'boolean',
} as const;

export interface MatchOptions extends OptionsOf<typeof MATCH_OPTIONS> {}

const SUB = {
  /** A regular expression, or its source. Every match is replaced. */
  search: ['string', 'regexp'],
  /** Text with `$1`, or a function as for `String.prototype.replace`. */
  // biome-ignore lint/suspicious/noExplicitAny: the arguments depend on the groups of the expression
  replace: option<string | ((match: string, ...rest: any[]) => unknown)>('string', 'number', 'function'),
  /** These go over the options for all. */
  options: option<MatchOptions>('object'),
} as const;

export interface Sub extends OptionsOf<typeof SUB, 'search' | 'replace'> {}

const OPTIONS = {
  /**
   * The rules, applied in this order. In an HTML page, a rule sees `'` where Markdown has written `&#39;`, unless it spells `&#`
   * itself.
   */
  subs: option<readonly Sub[]>('array'),
  /** For all rules. `bypass` is the one character that marks a word or phrase to leave alone: `|` by default, or `false`. */
  options: option<MatchOptions & { bypass?: string | false | null }>('object'),
  /** The files. By default all that are text. Stylesheets and scripts count only if a glob names their extension. */
  pattern: 'glob',
} as const;

/** The options of {@link regexReplace}. */
export interface RegexReplaceOptions extends OptionsOf<typeof OPTIONS, 'subs'>, TimeoutOption {}

interface Replacing extends Rule {
  /** Matches a text that the rule would replace whole. */
  whole: RegExp;
  replacement(match: Match): string;
}

function ruleOf(sub: Sub, name: string, shared: MatchOptions): Replacing {
  checkPart(name, sub, SUB, ['search', 'replace']);
  const { search, replace, options = {} } = sub;
  checkPart(`${name}.options`, options, MATCH_OPTIONS);
  if (search === '') throw new BuildError(`In ${name}: The option "search" is empty.`);
  const isText = typeof search === 'string';
  const caseSensitive = options.caseSensitive ?? shared.caseSensitive;
  const flags = (caseSensitive ?? (!isText && !search.ignoreCase)) ? 'g' : 'gi';
  const plain = isText
    ? unicodeRule(name, search, flags)
    : compileRule(name, search.source, flags + search.flags.replace(/[gi]/g, ''));
  const rule = (options.isolatedWord ?? shared.isolatedWord ?? isText) ? isolated(plain) : plain;
  const keepsCase = !caseSensitive && (options.matchCase ?? shared.matchCase);
  const fill = (match: Match): string => {
    if (typeof replace !== 'function') return expand(String(replace), match);
    try {
      return String(
        replace(match[0], ...match.slice(1), match.index, match.input, ...(match.groups ? [match.groups] : [])),
      );
    } catch (cause) {
      throw new BuildError(`The rule ${showRule(rule)} failed: ${(cause as Error)?.message ?? cause}`, {
        near: match[0],
        cause,
      });
    }
  };
  return {
    ...rule,
    whole: new RegExp(`^(?:${plain.regex.source})$`, plain.regex.flags.replace(/[gy]/g, '')),
    replacement: keepsCase ? (match) => inCaseOf(match[0], fill(match)) : fill,
  };
}

function settingsOf(given: RegexReplaceOptions) {
  checkPart('', given, { ...OPTIONS, ...TIMEOUT }, ['subs']);
  const { subs, options = {}, pattern = '**', timeout } = given;
  checkPart('options', options, { ...MATCH_OPTIONS, bypass: ['string', 'null', { oneOf: [false] }] });
  const { bypass = '|' } = options;
  if (typeof bypass === 'string' && [...bypass].length !== 1)
    throw new BuildError(`The option "bypass" must be one character, or false, not "${bypass}".`);
  return {
    pattern,
    timeout,
    mark: bypass || undefined,
    rules: subs.map((sub, index) => ruleOf(sub, `subs[${index}]`, options)),
  };
}

/**
 * Searches and replaces words or regular expressions. `options` may be the path of a JSON or YAML file, or a function
 * that returns them; `overrides` go over what that gives.
 */
export const regexReplace = feature(
  'regexReplace',
  (
    input: Input,
    options: RegexReplaceOptions | string | (() => RegexReplaceOptions),
    overrides: Partial<RegexReplaceOptions> = {},
  ): Node => {
    const given = typeof options === 'function' ? options() : options;
    const { uses, read, known } = configuration('regexReplace', given, (own: RegexReplaceOptions) =>
      settingsOf({ ...own, ...overrides }),
    );
    // The pattern in a file of options is not known yet.
    const files = known?.pattern ?? '**';
    return metal(
      input,
      (_files, ctx) => {
        const settings = read(ctx);
        const { pattern, rules, mark } = settings;
        const change = (text: string, path: string): string =>
          withinTime(settings, (start) => {
            const guarded = GuardedText.from(text, mark, (piece, standsApart) =>
              rules.some((rule) => {
                start(rule);
                return rule.whole.test(piece) || (standsApart && matchesIn(rule, piece, path).length > 0);
              }),
            );
            for (const rule of rules) {
              start(rule);
              guarded.replace(matchesIn(rule, guarded.text, path), rule.replacement);
            }
            return guarded.text;
          });
        const [matches, isLeftAlone] = [matcher(pattern), unnamedCodeIn(pattern)];
        return ctx.each(files, (file) => {
          const { path } = file;
          if (!matches(path) || isLeftAlone(path)) return undefined;
          return { text: rewritten(file, (text) => change(text, path)) };
        });
      },
      {
        name: 'regexReplace',
        uses,
        lazy: { pattern: files, text: true },
        // What a function gave as options is not among the arguments.
        cacheKey: [given, overrides],
      },
    );
  },
);
