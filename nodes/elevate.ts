import { feature, matcher, metal, type OptionsOf, refuse } from 'brocsmith';

const OPTIONS = {
  /** The files to move. By default all. */
  pattern: 'glob',
  /** How many folders to move up; `-1` and `1` are the same, and the default. */
  depth: 'number',
} as const;

/** The options of {@link elevate}. */
export interface ElevateOptions extends OptionsOf<typeof OPTIONS> {}

/** How many folders a glob spells out before its first wildcard. */
const fixedFolders = (glob: string): number =>
  glob
    .replace(/^\.\//, '')
    .replace(/[*?[{(].*/s, '')
    .split('/').length - 1;

/**
 * Moves files up. The last folders that the pattern spells out go, and those below them stay, so `posts/**` turns
 * `posts/trip/index.html` into `trip/index.html`. If it spells out too few, the folders nearest the file go.
 */
export const elevate = feature('elevate', OPTIONS, (input, options: ElevateOptions) => {
  const { pattern = '**', depth = -1 } = options;
  if (!Number.isInteger(depth)) refuse('elevate', `The option "depth" must be a whole number, not ${depth}.`);
  const levels = Math.abs(depth);
  const globs = [pattern]
    .flat()
    .filter((glob) => !glob.startsWith('!'))
    .map((glob) => ({ matches: matcher(glob), fixed: fixedFolders(glob) }));
  return metal(
    input,
    (_files, ctx) =>
      ctx.each(pattern, ({ path }) => {
        const parts = path.split('/');
        const fixed = globs.find(({ matches }) => matches(path))?.fixed ?? 0;
        const end = fixed >= levels ? fixed : parts.length - 1;
        return { path: [...parts.slice(0, Math.max(0, end - levels)), ...parts.slice(end)].join('/') };
      }),
    { name: 'elevate' },
  );
});
