import {
  checkOptions,
  type Data,
  matcher,
  type OptionsOf,
  option,
  type Page,
  type Pattern,
  refuse,
  type UserFunction,
} from 'brocsmith';
import { HTML } from '../shared/html/index.js';
import { isRecord } from '../shared/reading/key-path.js';

const SLUG = {
  /** What stands for a space. By default `-`. */
  replacement: 'string',
  /** The characters to leave out. */
  remove: 'regexp',
  /** On by default. */
  lower: 'boolean',
  /** Keep only letters and digits. */
  strict: 'boolean',
  /** The language whose rules turn letters into ASCII, such as `de`. */
  locale: 'string',
  /** On by default. */
  trim: 'boolean',
  /** Characters, and what each becomes. */
  extend: option<Record<string, string>>('object'),
} as const;

/** The options of the package slugify, with `extend` for characters to replace first. */
export interface SlugOptions extends OptionsOf<typeof SLUG> {}

const RULE_TYPES = {
  /** Where pages go, such as `posts/:title` or `:date/:category?/:slug`. By default each stays in its folder. */
  pattern: 'string',
  /** How a date is written in the pattern. By default `YYYY/MM/DD`. */
  date: option<string | { format?: string; locale?: string } | ((date: Date) => string)>(
    'string',
    'object',
    'function',
  ),
  /** Any value here makes paths by the rules of @metalsmith/permalinks: with its slugs, these options, or this function. */
  slug: option<'metalsmith' | SlugOptions | ((text: string) => string)>(
    { oneOf: ['metalsmith'] },
    'object',
    'function',
  ),
  /** Accepted for the sake of existing configurations. Files beside a page are never copied. */
  relative: option<false>('any'),
} as const;

/** How a page's path is made. */
export interface Rule extends OptionsOf<typeof RULE_TYPES> {}

const LINKSET = {
  /** A pattern for paths, or keys of which a page must have one with that value, alone or in a list. */
  match: ['glob', 'object'],
} as const;

/** A rule for some of the pages. What it leaves out, it takes from the options. */
export interface Linkset extends OptionsOf<typeof LINKSET>, Rule {}

/** Gives the path for a page that is to go in `folder`. `files` are the pages by path, as far as they have moved. */
export type Deduplicate = (
  folder: string,
  files: Readonly<Record<string, Page>>,
  path: string,
  options: { directoryIndex: string },
) => string | Error;

const OPTIONS = {
  /**
   * The pages to move. By default all HTML. Markdown and templates move too if this names their extension, and other kinds of
   * file if `directoryIndex` is given as well.
   */
  match: 'glob',
  /**
   * Rules for some of those pages. The first that matches counts. The other options fill its gaps.
   */
  linksets: option<readonly Linkset[]>('array'),
  /** What happens to a page whose path is taken. By default `error`. */
  duplicates: option<'error' | 'index' | 'overwrite' | Deduplicate>(
    { oneOf: ['error', 'index', 'overwrite'] },
    'function',
  ),
  /** With `file`, a page is `about.html`, as in mdBook and VitePress. By default `folder`, for `about/index.html`. */
  style: { oneOf: ['folder', 'file'] },
  /** The name of a page in its folder. By default `index.html`. */
  directoryIndex: 'string',
  /** End each page's `permalink` with a slash. */
  trailingSlash: 'boolean',
} as const;

/** The options of `permalinks`. */
export interface PermalinksOptions extends OptionsOf<typeof OPTIONS>, Rule {}

/** A rule whose functions are called as `NAME date` and `NAME slug`. */
export interface NamedRule extends Rule {
  name: string;
}

export interface Settings extends Pick<PermalinksOptions, 'style' | 'directoryIndex' | 'trailingSlash'> {
  match: Pattern;
  ruleFor(path: string, meta: Data): NamedRule;
  /** The functions of the rules, for `ctx.call`. */
  calls: Record<string, UserFunction>;
}

function checkRule(name: string, { pattern, date, slug, relative }: Rule): void {
  if (pattern?.replace(/(:[\w.-]+)\*/g, '$1').includes('*'))
    refuse(name, `"pattern" says where pages go, such as "posts/:title". To choose pages, use "match".`);
  if (relative)
    refuse(name, 'Files beside a page are not copied. Leave out "relative", and add .pipe(links) at the end.');
  if (typeof date === 'object') checkOptions(`${name} (date)`, date, { format: 'string', locale: 'string' });
  if (typeof slug !== 'object') return;
  checkOptions(`${name} (slug)`, slug, SLUG);
}

function testFor(match: Pattern | Data = '**'): (path: string, meta: Data) => boolean {
  if (!isRecord(match)) return matcher(match);
  const wanted = Object.entries(match);
  return (_path, meta) => wanted.some(([key, value]) => [meta[key]].flat().includes(value));
}

export function settingsOf(options: PermalinksOptions): Settings {
  checkOptions('permalinks', options, { ...OPTIONS, ...RULE_TYPES });
  checkRule('permalinks', options);
  const { linksets = [], directoryIndex, trailingSlash } = options;
  if (options.style === 'file' && options.slug !== undefined)
    refuse('permalinks', `The rules that "slug" brings put every page in a folder. Leave out "slug" or "style".`);
  if (directoryIndex !== undefined && !/^[^/\\.][^/\\]*$/.test(directoryIndex))
    refuse('permalinks', `The option "directoryIndex" must be a name such as "index.html", not "${directoryIndex}".`);
  const rules = linksets.map((linkset, index) => {
    const name = `permalinks (linksets[${index}])`;
    checkOptions(name, linkset, { ...LINKSET, ...RULE_TYPES });
    checkRule(name, linkset);
    const { pattern = options.pattern, date = options.date, slug = options.slug } = linkset;
    return { name, pattern, date, slug, matches: testFor(linkset.match) };
  });
  const usual = { ...options, name: 'permalinks' };
  const calls: Settings['calls'] = {};
  for (const rule of [usual, ...rules])
    for (const key of ['date', 'slug'] as const)
      if (typeof rule[key] === 'function') calls[`${rule.name} ${key}`] = rule[key];
  return {
    calls,
    match: options.match ?? (options.slug === undefined ? HTML : '**/*.html'),
    style: options.style,
    directoryIndex,
    trailingSlash,
    ruleFor: (path, meta) => rules.find(({ matches }) => matches(path, meta)) ?? usual,
  };
}
