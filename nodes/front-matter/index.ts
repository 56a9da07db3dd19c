import { type File, feature, type Input, matcher, metal, type Node, type OptionsOf } from 'brocsmith';
import { checkPageSize, YAML_LIMITS } from '../shared/reading/limits.js';
import { counted, warnOfCounted } from '../shared/reading/one-warning.js';
import { PAGE_SOURCES } from '../shared/site/pages.js';
import { type FrontMatterLimits, LIMITS, splitFrontMatter } from './block.js';
import { pathsFromRoot } from './files-beside.js';
import { hasUnreadFrontMatter, UNREAD } from './unread.js';

const OPTIONS = {
  /** The files to read. By default Markdown, HTML and templates, but not data or assets. */
  pattern: 'glob',
  /**
   * The keys that may name a file beside the page, such as `image`. Such a path is made to start at the root. Each item of a
   * list, and the `src` of `{ src, alt }`, is treated alike. Without the option, `links` still mends such a path in a list,
   * unless several pages have a file of that name.
   */
  fileKeys: 'strings',
  /** How many bytes a page may have. By default 10,000,000. */
  maxPageSize: 'count',
} as const;

/** The options of {@link frontMatter}. */
export interface FrontMatterOptions extends OptionsOf<typeof OPTIONS>, FrontMatterLimits {}

const isPageSource = matcher(PAGE_SOURCES);
const NOT_TEXT = 'This file holds a zero byte or is otherwise not text, so it is copied as it is. Save it as UTF-8.';
const READ = 'Write YAML between --- lines, or TOML between +++ lines.';

/** A template that opens with JSON is making JSON, as `feed.json.njk` does. */
const isUnread = ({ path, text }: File): boolean =>
  hasUnreadFrontMatter(text) && (/\.(mdx?|markdown|html?)$/i.test(path) || !text.trimStart().startsWith('{'));

export function withFrontMatterRead(input: Input, options: FrontMatterOptions): Node {
  const { pattern = PAGE_SOURCES, fileKeys = [], ...limits } = options;
  return metal(
    input,
    async (_files, ctx) => {
      await ctx.each(pattern, (file) => {
        if (!file.isText) return isPageSource(file.path) ? ctx.warn(NOT_TEXT) : undefined;
        checkPageSize(file, limits.maxPageSize);
        const split = splitFrontMatter(file.text, (message, line) => ctx.warn(message, { line }), limits);
        if (!split) return isUnread(file) ? { ...counted(file), meta: { [UNREAD]: true } } : undefined;
        return {
          text: split.body,
          meta: Object.assign(split.meta, pathsFromRoot(split.meta, fileKeys, file.path, ctx)),
        };
      });
      await warnOfCounted(
        ctx,
        'page',
        (pages) => `The front matter of ${pages} is of a kind that is not read, so it stays in the page. ${READ}`,
      );
    },
    // A later node may make HTML of a file that is no page yet.
    { name: 'frontMatter', foresees: ['path'], cacheKey: options },
  );
}

/**
 * Moves front matter, YAML between `---` lines or TOML between `+++` lines, from the text into the metadata.
 *
 * A page that merely opens with a horizontal rule keeps its text. Front matter of another kind, such as `---js` or bare JSON,
 * stays in the page, with one warning for all such pages.
 */
export const frontMatter = feature('frontMatter', { ...OPTIONS, ...LIMITS, ...YAML_LIMITS }, withFrontMatterRead);
