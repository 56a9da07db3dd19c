/** Files in the output folder that a build may have written and none may remove. Any of them could be a draft. */
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { LITTER } from '../disk/litter.js';
import { showList } from '../errors/show-list.js';
import { matcher } from '../tree/glob.js';
import { decodeText } from '../tree/text.js';
import type { Folder } from './folder.js';
import type { Files } from './plan.js';

/** The file in the project in which the user says which of them are theirs. */
const KEEP_LIST = '.brocsmithkeep';

/** Hosts ask for these, and they hold nothing of a page. */
const FOR_HOSTS = /^(CNAME|\.nojekyll)$/;

/** How many files the warning names. */
const NAMED = 20;

/** Those of `paths` that are still in the folder, also by way of a link, and that the tree does not have. */
export function stillLeft(paths: Iterable<string>, folder: Folder, tree: Files): string[] {
  const isHarmless = (path: string): boolean =>
    FOR_HOSTS.test(path) || path.split('/').some((name) => LITTER.test(name));
  return [...new Set(paths)]
    .filter((path) => !isHarmless(path) && !tree.get(path) && folder.stat(path)?.isDirectory() === false)
    .sort();
}

function unclaimed(paths: readonly string[], cwd: string): string[] {
  const file = join(cwd, KEEP_LIST);
  if (paths.length === 0 || !existsSync(file)) return [...paths];
  const lines = decodeText(readFileSync(file))
    .split(/[\r\n]+/)
    .map((line) => line.trim().replace(/^\.?\/|\/$/g, ''))
    .filter((line) => /^[^#!]/.test(line));
  const tests = lines.map((line) => matcher([line, `${line}/**`]));
  return paths.filter((path) => !lines.includes(path) && !tests.some((matches) => matches(path)));
}

/** The warning that every build gives while there are such files. */
export function describeLeft(left: readonly string[], shown: string, cwd: string): string[] {
  const paths = unclaimed(left, cwd);
  if (paths.length === 0) return [];
  return [
    `The build does not produce these files in ${shown}/. It has no record of writing them as they are, or they lie ` +
      `behind a link or are read, so they were left there: ${showList(paths, NAMED)}.\n` +
      `Delete them, or list those that are yours in ${KEEP_LIST} beside the Brocfile, one path or pattern a line.`,
  ];
}
