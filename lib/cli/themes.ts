/** The themes that come with brocsmith, as the command line knows them. */

import { statSync } from 'node:fs';
import { join, posix, resolve } from 'node:path';
import { didYouMean } from '../errors/suggest.js';
import { relativeTo } from '../tree/path.js';
import { type Arguments, UsageError } from './command.js';

export const THEMES = ['blog', 'docs'] as const;
export type ThemeName = (typeof THEMES)[number];

/** `kind` is the word that the flag uses: theme or template. */
export function themeNamed(name: string, kind = 'theme'): ThemeName {
  const found = THEMES.find((each) => each === name);
  if (found) return found;
  throw new UsageError(`There is no ${kind} "${name}". There are ${THEMES.join(' and ')}.${didYouMean(name, THEMES)}`);
}

/** A theme, and the options that a Brocfile would give it. */
export interface ThemeChoice {
  name: ThemeName;
  options: { source: string; public: string | false; data: false; url?: string; posts?: string };
}

export const isFolder = (path: string): boolean => statSync(path, { throwIfNoEntry: false })?.isDirectory() === true;

/** The folder to name in an example. */
export const likelySource = (cwd: string): string =>
  ['docs', 'doc', 'manual', 'content'].find((name) => isFolder(join(cwd, name))) ?? '.';

function optionsFor(name: ThemeName, source: string, cwd: string, url: string | undefined): ThemeChoice['options'] {
  const has = (folder: string): boolean => isFolder(resolve(cwd, source, folder));
  return {
    source,
    // In a project without a Brocfile, public/ and data/ may belong to another program, so they are not read. VitePress keeps its
    // public/ among the pages, and that one is.
    public: has('.vitepress') && has('public') && posix.join(source, 'public'),
    data: false,
    ...(url && { url }),
    ...(name === 'blog' && !has('blog') && !has('posts') && { posts: '.' }),
  };
}

/** What `--theme` and the flags beside it ask for. */
export function themeOf(args: Arguments, cwd: string): ThemeChoice | undefined {
  const given = args.text('theme');
  if (given === undefined) {
    const stray = ['source', 'url'].find((flag) => args.has(flag));
    if (stray) throw new UsageError(`--${stray} needs --theme, as in: --theme docs --source manual`);
    return undefined;
  }
  if (args.has('brocfile-path')) throw new UsageError('Give --theme or --brocfile-path, not both.');
  const [name, typed] = [themeNamed(given), args.text('source')];
  const folder = resolve(cwd, typed ?? 'src');
  if (isFolder(folder))
    return { name, options: optionsFor(name, relativeTo(cwd, folder) || '.', cwd, args.text('url')) };
  if (typed !== undefined) throw new UsageError(`--source names "${typed}", which is not a folder.`);
  throw new UsageError(`Name the folder of pages, as in: --theme ${name} --source ${likelySource(cwd)}`);
}
