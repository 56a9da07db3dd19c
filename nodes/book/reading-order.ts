/** Writes the order of each book into the tree: the sidebar, and each page's neighbours and breadcrumbs. */
import { posix } from 'node:path';
import { type Context, type Data, linkTo, type Page, type Pattern } from 'brocsmith';
import { readableName } from '../infer/names.js';
import { encodePath } from '../shared/html/index.js';
import { directionOf } from '../shared/languages/settings.js';
import { overlayOf } from '../shared/site/languages.js';
import { navigationOf } from '../shared/site/menu-item.js';
import { textOf } from '../shared/site/pages.js';
import { lineAt } from '../shared/text/lines.js';
import {
  type Chapter,
  chaptersInFolders,
  chaptersInSummary,
  homeOf,
  openingOf,
  repeated,
  titleOf,
  wantsPlace,
} from './chapters.js';
import { CATEGORIES, MKDOCS, otherOrderOf } from './other-orders.js';
import { SETTINGS, setting } from './settings-file.js';
import { LANGS, linesIn, type Volume, volumesIn } from './volumes.js';

/** An entry of `sidebar`. */
export interface SidebarItem {
  title: string;
  /** None for a part, a separator, a draft and a folder without a page. */
  url?: string;
  part?: true;
  separator?: true;
  draft?: true;
  external?: true;
  children: SidebarItem[];
}

/** A page where the reader first meets it, with the chapters that lead down to it. */
interface Stop {
  page: Page;
  trail: Chapter[];
}

/** `links` knows a page that is still to be rendered by its source, and not by a name that it had on the way. */
const addressOf = ({ file }: Page): string => (/\.html?$/i.test(file.path) ? file.url : `/${encodePath(file.source)}`);

function linkFor<Own extends object>({ page, href }: Chapter, fields: Own): Own & { url?: string } {
  // A link that follows its page has no room for a fragment, so that one is left to `links`.
  if (page) return href ? { ...fields, url: addressOf(page) + href } : linkTo(page, fields);
  return href ? { ...fields, url: href } : fields;
}

function itemFor(chapter: Chapter): SidebarItem {
  const { kind, title, page, href, children } = chapter;
  const flag = kind !== 'chapter' ? kind : page ? undefined : href ? 'external' : children.length === 0 && 'draft';
  return linkFor(chapter, { title, ...(flag && { [flag]: true }), children: children.map(itemFor) });
}

function stopsIn(chapters: readonly Chapter[], volume: Volume): Map<string, Stop> {
  const own = new Set(volume.pages.map(({ file }) => file.path));
  const stops = new Map<string, Stop>();
  const visit = (chapter: Chapter, above: readonly Chapter[]): void => {
    const { page, children } = chapter;
    const trail = [...above, chapter];
    if (page && own.has(page.file.path) && !stops.has(page.file.path)) stops.set(page.file.path, { page, trail });
    for (const child of children) visit(child, trail);
  };
  for (const chapter of chapters) visit(chapter, []);
  return stops;
}

function place(ctx: Context, stops: readonly Stop[], home: Page | undefined): void {
  const labelOf = ({ trail }: Stop): string => (trail.at(-1) as Chapter).title;
  const neighbour = (stop: Stop | undefined): Data | undefined => stop && linkTo(stop.page, { title: labelOf(stop) });
  const crumb = (chapter: Chapter): Data => linkFor(chapter, { title: chapter.title, label: chapter.title });
  const start = stops.find(({ page }) => page.file.path === home?.file.path)?.trail.slice(-1) ?? [];
  const shared = repeated(stops.map(({ page }) => openingOf(page)));
  for (const [index, stop] of stops.entries()) {
    const { page, trail } = stop;
    const meta = ctx.meta[page.file.path] as Data;
    const crumbs = trail.some((chapter) => chapter === start[0]) ? trail : [...start, ...trail];
    meta.navigation = { ...navigationOf(page), breadcrumbs: crumbs.map(crumb) };
    if (page.previous === undefined) meta.previous = neighbour(stops[index - 1]);
    if (page.next === undefined) meta.next = neighbour(stops[index + 1]);
    // The summary knows a better title than the file's name, and than a heading that other pages have too.
    const isNamed =
      page.title === undefined || (!page.titleInBody && page.title === (readableName(page.file.path) ?? 'Home'));
    if (isNamed || (shared.has(openingOf(page)) && stop.trail.at(-1) !== start[0])) meta.title = labelOf(stop);
  }
}

function warnOfLeftOut(ctx: Context, path: string, pages: readonly Page[]): void {
  if (pages.length === 0) return;
  const names = pages.map((page) => page.file.source).join(', ');
  const count = pages.length === 1 ? '1 page is' : `${pages.length} pages are`;
  ctx.warn(`${count} built, but not in the summary: ${names}. "navigation: false" in a page says that this is meant.`, {
    path,
  });
}

interface Arranged {
  sidebar: SidebarItem[];
  title: string | undefined;
  first: Page | undefined;
}

/** Puts the languages below the page that lists them, or else at the end. */
function addLanguages(chapters: Chapter[], languages: readonly Chapter[]): void {
  const list = chapters.find(({ page }) => page?.file.source === LANGS);
  if (list?.title === 'LANGS') list.title = 'Languages';
  (list?.children ?? chapters).push(...languages);
}

interface Settings {
  summary: string;
  dialects: boolean;
}

/** The chapters of a book, with the `path` and `title` of the file that lists them, if one does. */
function outline(
  ctx: Context,
  volume: Volume,
  settings: Settings,
): { chapters: Chapter[]; path?: string; title?: string } {
  const { summary, lang } = volume;
  if (summary) {
    const { lines, title } = linesIn(ctx, summary);
    return { chapters: chaptersInSummary(ctx, volume, summary.file, lines), path: summary.file.path, title };
  }
  const other = settings.dialects && lang === undefined ? otherOrderOf(ctx, volume, settings.summary) : undefined;
  if (!other) return { chapters: chaptersInFolders(ctx, volume, settings.dialects) };
  // Those tools go on without a page, which is often one that a script makes.
  const missing: string[] = [];
  const name = posix.basename(other.path);
  const chapters = chaptersInSummary(ctx, volume, { path: name, source: name }, other.lines, missing);
  if (missing.length > 0)
    ctx.warn(`The sidebar leaves out what is listed here but is no page: ${missing.join(', ')}.`, {
      path: other.path,
      line: lineAt(other.text, Math.max(0, other.text.indexOf(String(missing[0]).replace(/\.md$/, '')))),
    });
  return { chapters, path: other.path, title: other.title };
}

function arrange(ctx: Context, volume: Volume, settings: Settings, languages: readonly Chapter[] = []): Arranged {
  const { pages } = volume;
  const { chapters, path, title } = outline(ctx, volume, settings);
  const home = homeOf(volume);
  // GitBook opens with the README, whether or not the summary lists it.
  if (home && wantsPlace(home) && !stopsIn(chapters, volume).has(home.file.path))
    chapters.unshift({ kind: 'chapter', title: titleOf(home), page: home, children: [] });
  addLanguages(chapters, languages);
  const stops = stopsIn(chapters, volume);
  const [first] = stops.values();
  place(ctx, [...stops.values()], home);
  if (path !== undefined)
    warnOfLeftOut(
      ctx,
      path,
      pages.filter((page) => !stops.has(page.file.path) && wantsPlace(page)),
    );
  if (first && !home && volume.lang === undefined && !pages.some((page) => page.index === true))
    (ctx.meta[first.page.file.path] as Data).index ??= true;
  return {
    sidebar: chapters.map(itemFor),
    title: title ?? textOf((home ?? first?.page)?.title),
    first: first?.page,
  };
}

export function addReadingOrder(ctx: Context, pattern: Pattern, summary: string, dialects: boolean): void {
  const volumes = volumesIn(ctx, pattern, summary);
  const [root, ...others] = volumes as [Volume, ...Volume[]];
  const languages = others.flatMap((volume): Chapter[] => {
    const { lang = '', label, pages } = volume;
    const { sidebar, first } = arrange(ctx, volume, { summary, dialects });
    overlayOf(ctx, lang).sidebar = sidebar;
    for (const { file } of pages) {
      const meta = ctx.meta[file.path] as Data;
      meta.lang ??= lang;
      meta.dir ??= directionOf(String(meta.lang));
    }
    return label && first ? [{ kind: 'chapter', title: label, page: first, children: [] }] : [];
  });
  const { sidebar, title: found } = arrange(ctx, root, { summary, dialects }, languages);
  const title = (dialects ? setting(ctx, 'title') : undefined) ?? found;
  ctx.data.sidebar = sidebar;
  if (title !== undefined && ctx.data.site?.title === undefined) ctx.data.site = { ...ctx.data.site, title };
  for (const { summary } of volumes) if (summary) delete ctx.files[summary.file.path];
  const read = [SETTINGS, ...MKDOCS, 'sidebars.json', ...CATEGORIES.map((name) => `**/${name}`)];
  if (dialects) for (const path of ctx.list(read)) delete ctx.files[path];
}
