/** A theme's files as one tree, with those of the project's theme/ laid over them. */
import { type Context, feature, type Input, merge, metal, type Node, source, type TreeReader } from 'brocsmith';
import { foldersOf } from './package.js';

/** A file that the project replaces stays beside the new one under this name, so that the new one can wrap it. */
const originalOf = (path: string): string => path.replace(/(\.[^./]+)?$/, '.original$1');

const FOLDERS = {
  layouts: 'layouts',
  components: 'layouts/components',
  partials: 'layouts/components/_partials',
  sections: 'layouts/components/sections',
  shortcodes: 'layouts/shortcodes',
  pages: 'pages',
  public: 'public',
  scripts: 'scripts',
  strings: 'strings',
  styles: 'styles',
};

/** Each of the theme's folders, and three trees with all of them. */
export interface ThemeFiles extends Record<keyof typeof FOLDERS, Node> {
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

/** One folder of a tree as a tree, which is empty if there is no such folder. */
function folder(input: Input, name: string): Node {
  const prefix = `${name}/`;
  return metal(
    input,
    (_files, ctx) =>
      ctx.each('**', ({ path }) => (path.startsWith(prefix) ? { path: path.slice(prefix.length) } : null)),
    { name: `theme/${prefix}`, cacheKey: { prefix } },
  );
}

function theme(name: string): ThemeFiles {
  const builtIn = merge(foldersOf(name));
  const own = source('theme', { optional: true, dotfiles: false, ignore: 'graph/**' });
  // `brocsmith eject` tells the theme of a site by the name of this node.
  const rest = metal(builtIn, (_files, ctx) => makeRoom(ctx), { name: `theme ${name}`, uses: { own }, cacheKey: {} });
  const all = merge([rest, own], { overwrite: true });
  const folders = Object.entries(FOLDERS).map(([key, path]) => [key, folder(all, path)]);
  return { builtIn, own, all, ...Object.fromEntries(folders) };
}

/** As a feature, it is one step in the drawing of the graph. */
export const themeFiles: typeof theme = feature(theme);
