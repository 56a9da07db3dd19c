import { posix } from 'node:path';
import { feature, metal, type OptionsOf, option, refuse } from 'brocsmith';
import type { IFuseOptions } from 'fuse.js';
import { fieldsOf, withHeadings } from '../../components/partials/search/fields.js';
import { relativeUrl } from '../kit.js';
import { checkIsFree, emptyIndex, fileSteps } from './index-file.js';
import { checkReaders, entryFile, shardSteps } from './shards/index.js';

/** The options of Fuse.js that JSON can carry to the browser. */
export type SearchFuseOptions = Omit<IFuseOptions<unknown>, 'getFn' | 'sortFn'>;

const OPTIONS = {
  /** The pages to index. By default all HTML. */
  pattern: 'glob',
  /** Pages to leave out, by their path now or by the path of their source, such as `search.md`. */
  ignore: 'glob',
  /** Where the index goes. By default `search-index.json`. */
  indexPath: 'string',
  /** CSS selectors for the parts of a page that are not indexed. By default `nav`, `header` and `footer`. */
  excludeSelectors: 'strings',
  /** Front matter to put in each entry. By default `title`, `description`, `summary` and `excerpt`. */
  contentFields: 'strings',
  /** Front matter that a visitor can narrow the results by, such as `tags`. `section` is by default a page's first folder. */
  filters: 'strings',
  /** Options for Fuse.js, laid over the defaults and stored in the index. */
  fuseOptions: option<SearchFuseOptions>('object'),
  /** Give each language a file of its own, such as `search-index.de.json`, so that a visitor loads only that. */
  perLanguage: 'boolean',
  /** Split the index, so that a query loads only the parts for its words and results. It also brings stemming. */
  shards: 'boolean',
  /** Accepted for metalsmith-search, and without effect: an entry is a page, and a result leads to its section. */
  indexLevels: 'strings',
} as const;

/** The options of {@link search}. */
export interface SearchOptions extends OptionsOf<typeof OPTIONS> {}

const FUSE_OPTIONS: SearchFuseOptions = {
  threshold: 0.3,
  keys: [
    { name: 'title', weight: 10 },
    { name: 'content', weight: 5 },
    { name: 'description', weight: 3 },
    { name: 'tags', weight: 7 },
  ],
  includeScore: true,
  includeMatches: true,
  minMatchCharLength: 3,
};

/** Keys of an entry that come from the page itself. */
const RESERVED = ['id', 'type', 'url', 'content', 'headings', 'wordCount', 'starts', 'filters'];
const ANCHORS = new URL('./anchors.js', import.meta.url);
const ENTRY = new URL('./entry.js', import.meta.url);

function refuseCode(key: string, value: unknown): unknown {
  if (typeof value !== 'function' && !(value instanceof RegExp)) return value;
  return refuse('search', `"fuseOptions" are stored in the index as JSON, which cannot hold the code in "${key}".`);
}

/** Writes a search index of the finished pages, and gives their headings ids. It goes after `layouts`. */
export const search = feature('search', OPTIONS, (input, options: SearchOptions) => {
  const {
    pattern = '**/*.html',
    ignore = ['**/search-index.json'],
    indexPath = 'search-index.json',
    excludeSelectors = ['nav', 'header', 'footer'],
    contentFields = ['title', 'description', 'summary', 'excerpt'],
    filters = [],
    perLanguage = false,
    shards = false,
  } = options;
  const fuseOptions = { ...FUSE_OPTIONS, ...JSON.parse(JSON.stringify(options.fuseOptions ?? {}, refuseCode)) };
  const reserved = contentFields.find((field) => RESERVED.includes(field));
  if (reserved) refuse('search', `Every entry has its own "${reserved}", so that cannot be one of "contentFields".`);

  const pages = { ignore, excludeSelectors };
  const searchesText = fieldsOf({ fuseOptions }).some(({ name }) => name === 'content');
  const reading = { ...pages, contentFields, filters, perLanguage, shards, searchesText };
  const root = relativeUrl('', posix.normalize(indexPath));
  const config = { fuseOptions, contentFields, excludeSelectors, root, ...(filters.length > 0 && { filters }) };
  const writing = { indexPath, perLanguage, config: shards ? withHeadings(config) : config };
  const anchored = metal(input, (_files, ctx) => ctx.each(pattern, { module: ANCHORS, options: pages }), {
    name: 'search anchors',
    lazy: { pattern, text: true, store: false },
  });
  const stem = indexPath.replace(/\.[^./]+$/, '');
  return metal(
    anchored,
    async (files, ctx) => {
      checkIsFree(ctx, indexPath);
      if (shards) await checkReaders(ctx);
      await ctx.each(pattern, { module: ENTRY, options: reading });
      for (const step of shards ? shardSteps({ indexPath, config: writing.config }) : fileSteps(ctx, writing))
        await ctx.gather(step);
      // Without a page there was nothing to gather.
      if (!(indexPath in files)) files[indexPath] = shards ? entryFile(indexPath, writing.config) : emptyIndex(writing);
    },
    {
      name: 'search',
      writes: { adds: [indexPath, `${stem}{.,-}*`, `${stem}{,-parts}/**`] },
    },
  );
});
