import { BuildError, type Context, type File, type OptionsOf, type Place } from 'brocsmith';
import { compileRule, type Match, matchesOf, type Rule } from '../shared/replacing/rule.js';
import { type TimeoutOption, withinTime } from '../shared/replacing/timeout.js';
import { lineAt } from '../shared/text/lines.js';

export const ACTION_OPTIONS = {
  type: 'string',
  /** Actions run from the lowest to the highest, then those without one, each in the order given. */
  priority: 'number',
  /** On by default. */
  enabled: 'boolean',
  /** A regular expression for the paths of the files to work on. By default all. */
  fileFilter: ['string', 'regexp'],
} as const;

/** What every action accepts. */
export interface ActionOptions extends OptionsOf<typeof ACTION_OPTIONS> {}

/** One file on its way through an action. */
export interface Job {
  readonly file: File;
  readonly ctx: Context;
  readonly limit: TimeoutOption;
  /** The files that were inserted and are to leave the output. */
  readonly used: Set<string>;
}

export type Change = (text: string, job: Job) => string;

/** A rule that finds every match, with `^` and `$` at each line. */
export function everyMatch(name: string, typed: string | RegExp): Rule {
  return typeof typed === 'string'
    ? compileRule(name, typed, 'gm')
    : compileRule(name, typed.source, `gm${typed.flags.replace(/[gm]/g, '')}`);
}

/** Finds the tags of an action, each with its parameter as the first group. */
export function tagFinder(name: string, typed: string | RegExp | undefined, usual: string) {
  const rule = everyMatch(name, typed ?? usual);
  if (new RegExp(`${rule.regex.source}|`, rule.regex.flags).exec('')?.length === 1)
    throw new BuildError(`The rule ${name} needs a group around the tag's parameter, as in ${usual}`);
  return (text: string, { limit }: Job, path?: string): Match[] => {
    // Most files have no tag, and timing a search costs more than this look.
    if (typed === undefined && !text.includes('{#')) return [];
    return withinTime(
      limit,
      (start) => {
        start(rule);
        return matchesOf(rule, text);
      },
      path,
    );
  };
}

export const parameterOf = (tag: Match): string => (tag[1] ?? '').trim();

/** Where a tag is. An earlier action may have moved it, and then its text tells. */
export function placeOf(tag: Match, path?: string): Place {
  return { path, line: lineAt(tag.input, tag.index), near: tag[0] };
}
