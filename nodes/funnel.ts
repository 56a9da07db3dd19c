import { BuildError, checkOptions, type Input, matcher, metal, type Node, type Pattern } from 'brocsmith';
import { asStem } from './shared/site/pages.js';

/** The options of {@link funnel}. */
export interface FunnelOptions {
  /** Keep only this folder, and make it the root. The other options see paths from there. */
  srcDir?: string;
  /** Keep only these files. By default all. */
  include?: Pattern;
  /** Leave these out. */
  exclude?: Pattern;
  /** Gives a file's new path, below `destDir`. */
  rename?: (path: string) => string;
  /** The folder to put the files in. */
  destDir?: string;
}

const asPrefix = (folder = ''): string => asStem(folder).replace(/.$/s, '$&/');

/** Picks files out of a tree and puts them somewhere else. */
export function funnel(input: Input, options: FunnelOptions = {}): Node {
  checkOptions('funnel', options, {
    srcDir: 'string',
    include: 'glob',
    exclude: 'glob',
    rename: 'function',
    destDir: 'string',
  });
  const { include = '**', exclude = [], rename } = options;
  const [from, to] = [asPrefix(options.srcDir), asPrefix(options.destDir)];
  const [includes, excludes] = [matcher(include), matcher(exclude)];
  return metal(
    input,
    async (_files, ctx) => {
      await ctx.each('**', ({ path }) => {
        const inner = path.slice(from.length);
        if (!path.startsWith(from) || !includes(inner) || excludes(inner)) return null;
        const renamed: unknown = rename ? ctx.call('rename', inner) : inner;
        if (typeof renamed === 'string') return { path: to + renamed };
        throw new BuildError(`"rename" must return a path, and gave ${String(renamed)}.`);
      });
      if (from !== '' && ctx.list('**').length === 0) ctx.warn(`There is no file to keep in the srcDir "${from}".`);
    },
    { name: 'funnel', calls: rename && { rename }, cacheKey: { ...options, rename: Boolean(rename) } },
  );
}
