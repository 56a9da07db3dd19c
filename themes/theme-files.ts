/** A theme's files as one tree, with those of the project's theme/ laid over them. */
import { type Context, type Input, merge, metal, type Node, source, type TreeReader } from 'brocsmith';
import { foldersOf } from './package.js';

/** A file that the project replaces stays beside the new one under this name, so that the new one can wrap it. */
export const originalOf = (path: string): string => path.replace(/(\.[^./]+)?$/, '.original$1');

export interface ThemeFiles {
  /** What comes with the theme. */
  builtIn: Node;
  /** The project's theme/. */
  own: Node;
  /** Both together. */
  all: Node;
}

function makeRoom(ctx: Context): Promise<void> {
  const own = ctx.inputs.own as TreeReader;
  // Nothing wraps a page or a public file, and its original would be published.
  const isKept = (path: string): boolean => !/^(pages|public)\//.test(path);
  return ctx.each('**', ({ path }) => {
    if (!Object.hasOwn(own.files, path)) return undefined;
    return isKept(path) ? { path: originalOf(path) } : null;
  });
}

export function themeFiles(theme: string): ThemeFiles {
  const builtIn = merge(foldersOf(theme));
  const own = source('theme', { optional: true, dotfiles: false, ignore: 'graph/**' });
  // `brocsmith eject` tells the theme of a site by the name of this node.
  const rest = metal(builtIn, (_files, ctx) => makeRoom(ctx), { name: `theme ${theme}`, uses: { own }, cacheKey: {} });
  return { builtIn, own, all: merge([rest, own], { overwrite: true }) };
}

/** One folder of a tree as a tree, which is empty if there is no such folder. */
export function folder(input: Input, name: string): Node {
  const prefix = `${name}/`;
  return metal(
    input,
    (_files, ctx) =>
      ctx.each('**', ({ path }) => (path.startsWith(prefix) ? { path: path.slice(prefix.length) } : null)),
    { name: `theme/${prefix}`, cacheKey: { prefix } },
  );
}
