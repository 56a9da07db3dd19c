import { BuildError, type Data, type OptionsOf, option, type Pattern } from 'brocsmith';
import { checkPart } from '../shared/replacing/configuration.js';
import { compileRule, type Rule } from '../shared/replacing/rule.js';
import { TIMEOUT, type TimeoutOption } from '../shared/replacing/timeout.js';

const STORE = {
  /** The values become `book.NAME` in templates. */
  variable_name: 'string',
  /** The value to store for each match. By default the match. */
  substitute: 'string',
  /** Store each value under this key, as in a map. */
  key: 'string',
  /** Leave out a value that is there already. */
  unique: 'boolean',
  /** Store values in lower case. */
  lower: 'boolean',
} as const;

export interface SubstituteStore extends OptionsOf<typeof STORE, 'variable_name'> {}

const SUBSTITUTION = {
  /** A regular expression. */
  pattern: ['string', 'regexp'],
  /** Its flags. Without `g`, only the first match on each page counts. */
  flags: 'string',
  /** The replacement, with `$1`, `_INDEX_`, `_PAGE_PATH_` and `_PAGE_LEVEL_`. By default the match stays. */
  substitute: 'string',
  /** Gathers a value from each match for templates. */
  store: option<SubstituteStore>('object'),
  /** Accepted for the sake of existing configurations. Scanning always moves forward. */
  unreset: 'boolean',
} as const;

export interface Substitution extends OptionsOf<typeof SUBSTITUTION, 'pattern'> {}

const OPTIONS = {
  /**
   * The rules, applied in this order. Rules with and without `store.key` may share a variable, which is then a list with those
   * keys.
   */
  substitutes: option<readonly Substitution[]>('array'),
  /** The pages. By default HTML and Markdown. */
  pattern: 'glob',
} as const;

/** The options of `substitute`. */
export interface SubstituteOptions extends OptionsOf<typeof OPTIONS, 'substitutes'>, TimeoutOption {}

export interface Settings extends TimeoutOption {
  pattern: Pattern;
  rules: (Rule & Pick<Substitution, 'substitute' | 'store'>)[];
  /** Whether any rule prints a page's level. */
  printsLevel: boolean;
  /** The `variables` of a book.json. */
  variables: Data;
}

function ruleOf(substitution: Substitution, index: number): Settings['rules'][number] {
  const name = `substitutes[${index}]`;
  checkPart(name, substitution, SUBSTITUTION, ['pattern']);
  const { pattern, flags, substitute, store } = substitution;
  if (store) {
    checkPart(`${name}.store`, store, STORE, ['variable_name']);
  }
  const typed = typeof pattern === 'string' ? { source: pattern, flags: '' } : pattern;
  return { ...compileRule(name, typed.source, flags ?? typed.flags), substitute, store };
}

/** Takes the options, or a whole book.json with them in it. */
export function settingsOf(given: Data, overrides: Partial<SubstituteOptions>): Settings {
  const isBook = typeof given === 'object' && given !== null && ('pluginsConfig' in given || 'plugins' in given);
  const own = isBook ? (given.pluginsConfig?.replace ?? given.pluginsConfig?.regexplace) : given;
  if (isBook && !own) throw new BuildError('The book has no "pluginsConfig.replace" with the substitutes in it.');
  const options: SubstituteOptions = { ...own, ...overrides };
  checkPart('', options, { ...OPTIONS, ...TIMEOUT }, ['substitutes']);
  const { substitutes, pattern = '**/*.{html,htm,md,markdown,mdx}', timeout } = options;
  const rules = substitutes.map(ruleOf);
  const printsLevel = rules.some(({ substitute, store }) =>
    [substitute, store?.substitute, store?.key].some((text) => text?.includes('_PAGE_LEVEL_')),
  );
  return { pattern, rules, printsLevel, timeout, variables: (isBook && given.variables) || {} };
}
