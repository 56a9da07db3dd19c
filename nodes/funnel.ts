import { BuildError, feature, matcher, metal, type OptionsOf, option } from 'brocsmith';
import { asStem } from './shared/site/pages.js';

const OPTIONS = {
  /** Keep only this folder, and make it the root. The other options see paths from there. */
  srcDir: 'string',
  /** Keep only these files. By default all. */
  include: 'glob',
  /** Leave these out. */
  exclude: 'glob',
  /** Gives a file's new path, below `destDir`. */
  rename: option<(path: string) => string>('function'),
  /** The folder to put the files in. */
  destDir: 'string',
} as const;

/** The options of {@link funnel}. */
export interface FunnelOptions extends OptionsOf<typeof OPTIONS> {}

const asPrefix = (folder = ''): string => asStem(folder).replace(/.$/s, '$&/');

/** Picks files out of a tree and puts them somewhere else. */
export const funnel = feature('funnel', OPTIONS, (input, options: FunnelOptions) => {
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
    { name: 'funnel', calls: rename && { rename } },
  );
});
