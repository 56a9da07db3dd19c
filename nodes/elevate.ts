import { checkOptions, type Input, matcher, metal, type Node, type Pattern, refuse } from 'brocsmith';

/** The options of {@link elevate}. */
export interface ElevateOptions {
  /** The files to move. By default all. */
  pattern?: Pattern;
  /** How many folders to move up; `-1` and `1` are the same, and the default. */
  depth?: number;
}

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
export function elevate(input: Input, options: ElevateOptions = {}): Node {
  checkOptions('elevate', options, { pattern: 'glob', depth: 'number' });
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
    { name: 'elevate', cacheKey: { pattern, levels } },
  );
}
