import { BuildError, type OptionsOf, option } from 'brocsmith';
import { checkPart } from '../shared/replacing/configuration.js';
import { expand, matchesIn, replaceMatches } from '../shared/replacing/rule.js';
import { withinTime } from '../shared/replacing/timeout.js';
import { ACTION_OPTIONS, type ActionOptions, type Change, everyMatch } from './action.js';

const OPTIONS = {
  /** Each expression and its replacement, with `$1`. They are applied in this order. */
  replacePatterns: option<Record<string, string>>('object'),
} as const;

/** Replaces matches of regular expressions. */
export interface ReplaceAction extends OptionsOf<typeof OPTIONS, 'replacePatterns'>, ActionOptions {
  /** Replaces the matches of regular expressions. */
  type: 'replace';
}

export function replacePatterns(action: ReplaceAction, name: string): Change {
  checkPart(name, action, { ...OPTIONS, ...ACTION_OPTIONS }, ['replacePatterns']);
  const rules = Object.entries(action.replacePatterns).map(([source, replacement]) => {
    if (typeof replacement !== 'string')
      throw new BuildError(`In ${name}: The replacement for /${source}/ must be a string.`);
    return { ...everyMatch(`${name}.replacePatterns`, source), replacement };
  });
  return (before, { limit, file: { path } }) =>
    withinTime(limit, (start) =>
      rules.reduce((text, rule) => {
        start(rule);
        return replaceMatches(text, matchesIn(rule, text, path), (match) => expand(rule.replacement, match));
      }, before),
    );
}
