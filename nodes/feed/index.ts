import { BuildError, type Context, feature, metal, type OptionsOf, type Page, refuse, urlOf } from 'brocsmith';
import { absoluteUrl } from '../kit.js';
import { collectionNamed } from '../shared/site/collections.js';
import { dataLayers, layered } from '../shared/site/data-layers.js';
import { publishedAt, timeZoneOf } from '../shared/site/dates.js';
import type { LanguageKeys } from '../shared/site/languages.js';
import { inFolderOf, requireLanguages } from '../shared/site/languages.js';
import { textOf } from '../shared/site/pages.js';
import { isPrivate } from '../shared/site/switches.js';
import { momentOf } from '../shared/text/date-format.js';
import { authorsIn, entryFor, withFullUrls } from './entry.js';
import { FORMATS } from './formats.js';

const OPTIONS = {
  /** The collection whose newest pages are the entries. */
  collection: 'string',
  /** The file to write. By default `rss.xml`, or `atom.xml` or `feed.json` for those formats. */
  destination: 'string',
  /** How many entries at most. By default 20. */
  limit: 'count',
  /** RSS 2.0, Atom or JSON Feed 1.1. By default what the destination's name suggests, else RSS. */
  format: { oneOf: ['rss', 'atom', 'json'] },
  /** By default `site.title`. */
  title: 'string',
  /** By default `site.description`. */
  description: 'string',
  /** Give each entry's whole body besides its summary. */
  content: 'boolean',
  /** Give each entry its page's `image`. */
  images: 'boolean',
  /** Write a feed for each language, in that language's folder. */
  perLanguage: 'boolean',
} as const;

/** The options of {@link feed}. */
export interface FeedOptions extends OptionsOf<typeof OPTIONS, 'collection'> {}

type Settings = FeedOptions & Required<Pick<FeedOptions, 'destination' | 'limit' | 'format'>>;

interface Selection {
  language: LanguageKeys | undefined;
  paths: string[];
}

const DESTINATIONS = { rss: 'rss.xml', atom: 'atom.xml', json: 'feed.json' };
/** Passes the chosen pages from one step to the next, so that editing an entry does not sort the collection again. */
const SELECTIONS = 'feed:selections';

function select(ctx: Context, { collection, limit, perLanguage }: Settings): Selection[] {
  const timeZone = timeZoneOf(ctx);
  const timeOf = (date: Date | undefined): number => (date ? momentOf(date, timeZone) : -Number.MAX_VALUE);
  return (perLanguage ? requireLanguages(ctx) : [undefined]).map((language) => {
    const dated = collectionNamed(ctx, collection, language?.lang)
      .filter((page) => !isPrivate(page) && (!language || page.lang === language.lang))
      .map((page) => ({ page, time: timeOf(publishedAt(page)) }));
    dated.sort((a, b) => b.time - a.time);
    return { language, paths: dated.slice(0, limit).map(({ page }) => page.file.path) };
  });
}

function write(ctx: Context, { language, paths }: Selection, settings: Settings): void {
  const path = inFolderOf(language, settings.destination);
  if (ctx.page(path))
    throw new BuildError(`The feed would replace "${path}". Give it another "destination".`, { path });
  const { site } = layered(dataLayers(ctx.data, language ?? {}));
  const absolute = (file: string): string => absoluteUrl(urlOf(file), ctx.data.site?.url);
  const home = absolute(inFolderOf(language, 'index.html'));
  const entries = paths.map((each) => entryFor(ctx.page(each) as Page, ctx, settings));
  const timeZone = timeZoneOf(ctx);
  const dates = entries.flatMap(({ updated }) => updated ?? []);
  const text = FORMATS[settings.format]({
    url: absolute(path),
    home,
    title: settings.title ?? textOf(site?.title) ?? new URL(home).host,
    description: settings.description ?? textOf(site?.description),
    lang: language?.lang ?? textOf(site?.lang),
    authors: withFullUrls(authorsIn(site?.author), ctx),
    updated: dates.sort((a, b) => momentOf(b, timeZone) - momentOf(a, timeZone))[0],
    entries,
    timeZone,
  });
  ctx.write(path, text);
}

/**
 * Writes a feed of a collection's newest pages. It prints URLs as they stand, so it goes after the nodes that move pages.
 *
 * An author is `Name`, `Name <address>`, `address (Name)` or `{ name, email, url }`. `publishDate` stands in for `date`, and
 * `lastmod` or `modifyDate` for `updated`. Comments are left out. The feed's own date is that of its latest entry, never the
 * clock's; where Atom demands a date and there is none, it is 1970.
 */
export const feed = feature('feed', OPTIONS, (input, options: FeedOptions) => {
  if (options.collection === undefined) refuse('feed', "feed needs a collection, as in { collection: 'posts' }.");
  const named = options.destination ?? '';
  const suggested = /\.json$/i.test(named) ? 'json' : /\batom(\.xml)?$/i.test(named) ? 'atom' : 'rss';
  const { format = suggested, destination = DESTINATIONS[format], limit = 20 } = options;
  const settings = { ...options, format, destination, limit };
  const selected = metal(
    input,
    (_files, ctx) => {
      ctx.data[SELECTIONS] = select(ctx, settings);
    },
    { name: 'feed entries' },
  );
  const adds = options.perLanguage ? [destination, `*/${destination}`] : destination;
  return metal(
    input,
    (_files, ctx) => {
      for (const selection of ctx.inputs.selected?.data[SELECTIONS] ?? []) write(ctx, selection, settings);
    },
    { name: 'feed', uses: { selected }, writes: { adds } },
  );
});
