import { posix } from 'node:path';
import { BuildError, didYouMean } from 'brocsmith';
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

/** Replaces `{#insert path}` with the text of that file. */
export interface FileAction extends ActionOptions {
  /** Replaces a tag with the file that it names. */
  type: 'file';
  /** Finds the tag, with the path as its first group. By default `^{#insert (.*)}`. */
  keyRegex?: string | RegExp;
  /** Insert nothing for a file that is not there. */
  ignoreMissing?: boolean;
  /** Take an inserted file out of the output. On by default. */
  removeFile?: boolean;
}

export function insertFiles(action: FileAction, name: string): Change {
  checkPart(name, action, {
    ...ACTION_OPTIONS,
    keyRegex: ['string', 'regexp'],
    ignoreMissing: 'boolean',
    removeFile: 'boolean',
  });
  const { keyRegex, ignoreMissing = false, removeFile = true } = action;
  const tagsIn = tagFinder(`${name}.keyRegex`, keyRegex, '^{#insert (.*)}');

  /** `text` is that of the last of `chain`, the files that insert each other. */
  function expanded(text: string, chain: readonly string[], job: Job): string {
    const { ctx, used } = job;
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
      return expanded(withUnixLines(ctx.files[path] as string), [...chain, path], job);
    });
  }
  return (text, job) => expanded(text, [job.file.path], job);
}
