import { posix } from 'node:path';
import { BuildError, didYouMean, type OptionsOf } from 'brocsmith';
import { MAX_PAGE_SIZE, pastLimit } from '../shared/reading/limits.js';
import { checkPart } from '../shared/replacing/configuration.js';
import { replaceMatches } from '../shared/replacing/rule.js';
import { withUnixLines } from '../shared/text/lines.js';
import {
  ACTION_OPTIONS,
  type ActionOptions,
  type Change,
  type Job,
  parameterOf,
  placeOf,
  tagFinder,
} from './action.js';

const OPTIONS = {
  /** Finds the tag, with the path as its first group. By default `^{#insert (.*)}`. */
  keyRegex: ['string', 'regexp'],
  /** Insert nothing for a file that is not there. */
  ignoreMissing: 'boolean',
  /** Take an inserted file out of the output. On by default. */
  removeFile: 'boolean',
  /** How many characters may be inserted into one page. By default 10,000,000. */
  maxSize: 'count',
} as const;

/** Replaces `{#insert path}` with the text of that file. */
export interface FileAction extends OptionsOf<typeof OPTIONS>, ActionOptions {
  /** Replaces a tag with the file that it names. */
  type: 'file';
}

export function insertFiles(action: FileAction, name: string): Change {
  checkPart(name, action, { ...OPTIONS, ...ACTION_OPTIONS });
  const { keyRegex, ignoreMissing = false, removeFile = true, maxSize = MAX_PAGE_SIZE } = action;
  const tagsIn = tagFinder(`${name}.keyRegex`, keyRegex, '^{#insert (.*)}');

  /**
   * `text` is that of the last of `chain`, the files that insert each other. `done` has each file that the page has
   * inserted, so that files which insert others twice over take no time before they reach the limit.
   */
  function expanded(text: string, chain: readonly string[], job: Job, done: Map<string, string>): string {
    const { ctx, used } = job;
    let size = 0;
    return replaceMatches(text, tagsIn(text, job, chain.at(-1)), (tag) => {
      const fail = (reason: string): never => {
        throw new BuildError(reason, placeOf(tag, chain.at(-1)));
      };
      const typed = posix.join('.', parameterOf(tag).replaceAll('\\', '/'));
      const path = [typed, typed.normalize(), typed.normalize('NFD')].find((each) => Object.hasOwn(ctx.files, each));
      if (path === undefined) {
        if (ignoreMissing) return '';
        return fail(
          `There is no file "${typed}" to insert. Paths start at the root of the tree.${didYouMean(typed, ctx.list('**'))}`,
        );
      }
      if (chain.includes(path)) fail(`The files insert each other: ${[...chain, path].join(' → ')}.`);
      if (!ctx.isText(path)) fail(`"${path}" is not text, so it cannot be inserted.`);
      if (removeFile) used.add(path);
      const inserted =
        done.get(path) ?? expanded(withUnixLines(ctx.files[path] as string), [...chain, path], job, done);
      done.set(path, inserted);
      size += inserted.length;
      if (size > maxSize) fail(pastLimit(`Over ${maxSize} characters are inserted here.`, 'maxSize').reason);
      return inserted;
    });
  }
  return (text, job) => expanded(text, [job.file.path], job, new Map());
}
