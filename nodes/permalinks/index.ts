import { BuildError, checkOptions, type Input, metal, type Node, type Page, type Pattern, refuse } from 'brocsmith';
import { decodeUrl, HTML, isPage } from './html/index.js';
import { toDate } from './reading/dates.js';
import { blaming, valueAt } from './reading/key-path.js';
import { stemOf } from './site/pages.js';
import { formatDate } from './text/date-format.js';
import { slug } from './text/slug.js';

/** The options of {@link permalinks}. */
export interface PermalinksOptions {
  /** The pages to move. By default all HTML. */
  match?: Pattern;
  /** Where they go, such as `posts/:title` or `:date/:category?/:slug`. By default each stays in its folder. */
  pattern?: string;
  /** How a date is written in the pattern. By default `YYYY/MM/DD`. */
  date?: string;
}

const PLACEHOLDER = /:([A-Za-z_]\w*(?:\.(?!html?$)\w+)*)(\?)?/g;
/** A permalink with one of these endings names a file; any other, such as `notes/node.js`, a folder. */
const FILE_ENDING = /\.(html?|xml|json|txt|rss|atom|webmanifest|php)$/i;
/** Hosts look for these by name, some also for the nearest 404.html. A post of that name still follows a pattern. */
const isFixed = (path: string, pattern: string | undefined): boolean =>
  path === 'index.html' || path === '404.html' || (pattern === undefined && path.endsWith('/404.html'));
const DATE_PARTS = new Map([
  ['year', 'YYYY'],
  ['month', 'MM'],
  ['day', 'DD'],
]);

function partFor(key: string, page: Page, dateFormat: string): string {
  const found = valueAt(page, key);
  const value = Array.isArray(found) ? found[0] : found;
  if (value === undefined || value === null) {
    const stem = stemOf(page.file.path);
    const name = stem.slice(stem.lastIndexOf('/') + 1);
    const part = DATE_PARTS.get(key);
    if (part && page.date) return blaming(page, 'date', () => formatDate(toDate(page.date), part));
    if (key === 'dirname') return stem.slice(0, -name.length) || '.';
    return key === 'slug' ? slug(name) : key === 'basename' ? name : '';
  }
  if (value instanceof Date || /^date$|[a-z_]Date$|_date$/.test(key))
    return blaming(page, key, () => formatDate(toDate(value), dateFormat));
  if (typeof value === 'object')
    throw new BuildError(`"${key}" is an object, so it cannot be a part of the URL.`, { key });
  return key === 'slug' ? String(value).split('/').map(slug).join('/') : slug(String(value));
}

function fill(pattern: string, page: Page, dateFormat: string): string {
  const filled = pattern.replace(PLACEHOLDER, (_, key: string, optional?: string) => {
    const part = partFor(key, page, dateFormat);
    if (part !== '' || optional) return part;
    const lacks = valueAt(page, key) === undefined ? 'the page has none' : "the page's has no letter or digit";
    throw new BuildError(
      `The pattern "${pattern}" needs "${key}", and ${lacks}. Set it, or write ":${key}?" to leave that part out.`,
      { key },
    );
  });
  const parts = filled.split('/').filter((part) => part !== '' && part !== '.');
  return [...parts, ...(FILE_ENDING.test(pattern) ? [] : ['index.html'])].join('/');
}

function ownPath(permalink: unknown, page: Page, dateFormat: string): string {
  const typed = typeof permalink === 'number' ? String(permalink) : permalink;
  if (typeof typed !== 'string' || /^[a-z]+:\/\/|#|(^|[\\/])\.\.([\\/]|$)/i.test(typed)) {
    const reason = `The permalink must be false or a path within the site, such as /about/, not ${JSON.stringify(permalink)}.`;
    throw new BuildError(reason, { key: 'permalink' });
  }
  return fill(decodeUrl(typed), page, dateFormat);
}

/** On most desktop systems such pages would overwrite each other. The check reruns only when a path changes. */
function refuseCaseTwins(input: Node): Node {
  return metal(
    input,
    (_files, ctx) => {
      const seen = new Map<string, string>();
      for (const path of ctx.list('**').filter(isPage)) {
        const folded = path.normalize().toLowerCase();
        const twin = seen.get(folded);
        seen.set(folded, path);
        if (twin === undefined) continue;
        const [first, second] = [twin, path].map((each) => ctx.page(each)?.file);
        const reason = `${first?.source} and ${second?.source} get URLs that differ only in letter case: ${first?.url} and ${second?.url}.`;
        throw new BuildError(reason, { path });
      }
    },
    { name: 'permalinks check', cacheKey: {} },
  );
}

/** Moves `about.html` to `about/index.html`, or to where a pattern or the page's own `permalink` says. */
export function permalinks(input: Input, options: PermalinksOptions = {}): Node {
  checkOptions('permalinks', options, { match: 'glob', pattern: 'string', date: 'string' });
  const { match = HTML, pattern, date = 'YYYY/MM/DD' } = options;
  if (pattern?.includes('*'))
    refuse('permalinks', `"pattern" says where pages go, such as "posts/:title". To choose pages, use "match".`);
  const moved = metal(
    input,
    (_files, ctx) =>
      ctx.each(match, ({ path, meta: { permalink } }) => {
        if (permalink === false) return undefined;
        const own = permalink !== undefined && permalink !== null && permalink !== true && permalink !== '';
        if (own) return { path: ownPath(permalink, ctx.page(path) as Page, date) };
        if (isFixed(path, pattern) || !isPage(path)) return undefined;
        return {
          path:
            pattern === undefined
              ? `./${stemOf(path)}/index.html`.replace(/^\.\/+/, '')
              : fill(pattern, ctx.page(path) as Page, date),
        };
      }),
    { name: 'permalinks', cacheKey: { match, pattern, date } },
  );
  return refuseCaseTwins(moved);
}
