/** The order of one book, from its summary or from its folders. */
import { posix } from 'node:path';
import { BuildError, type Context, type Data, didYouMean, type Page } from 'brocsmith';
import { readableName } from '../infer/names.js';
import { isExternal } from '../kit.js';
import { heldAt } from '../shared/held-back/record.js';
import { decodeUrl } from '../shared/html/index.js';
import { REDIRECT_TO } from '../shared/site/marks.js';
import { navigationOf } from '../shared/site/menu-item.js';
import { NOT_FOUND, stemOf, textOf } from '../shared/site/pages.js';
import { compareText } from '../shared/text/order.js';
import { categoryOf } from './other-orders.js';
import { type Line, lineOf } from './summary.js';
import type { Volume } from './volumes.js';

export interface Chapter {
  kind: Line['kind'];
  title: string;
  page?: Page;
  /** A fragment of `page`, or without one an address elsewhere. */
  href?: string;
  children: Chapter[];
}

const FOLDER_PAGE = /(^|\/)(readme|_index)$/i;

/** A page's place in its book, whether or not it has been rendered or moved. Empty for the home page. */
export function placeOf({ file }: Page, { folder }: Volume): string {
  return stemOf(file.path.startsWith(folder) ? file.path.slice(folder.length) : file.path);
}

export const homeOf = (volume: Volume): Page | undefined =>
  volume.pages.find((page) => placeOf(page, volume) === '') ??
  volume.pages.find((page) => /^(readme|_index)$/i.test(placeOf(page, volume)));

/** A page's name in the sidebar, also as Docusaurus, Hugo and Starlight have it. */
const labelOf = (page: Page): string | undefined =>
  textOf(navigationOf(page).navLabel ?? page.sidebar_label ?? page.linkTitle ?? page.sidebar?.label);

export const titleOf = (page: Page): string =>
  labelOf(page) ?? textOf(page.title) ?? readableName(page.file.path) ?? 'Home';

/** The page's title, if it is a heading of its text and nothing gives the page another name. */
export const openingOf = (page: Page | undefined): string | undefined =>
  page?.titleInBody && labelOf(page) === undefined ? textOf(page.title) : undefined;

/** The titles that are there more than once. */
export function repeated(titles: readonly (string | undefined)[]): ReadonlySet<string | undefined> {
  const seen = new Set<string>();
  return new Set(titles.filter((title) => title !== undefined && seen.size === seen.add(title).size));
}

/** Whether a reader would miss the page in the sidebar. */
export const wantsPlace = (page: Page): boolean =>
  navigationOf(page).navExclude !== true && !page[REDIRECT_TO] && !NOT_FOUND.test(`${stemOf(page.file.path)}.html`);

const HELD = 'held back';

/** Where a summary is. Its links start there. */
type Location = Pick<Page['file'], 'path' | 'source'>;

/** Finds what the links of a summary name: a page by its source or its path, a folder's page, or any other file. */
function finderFor(ctx: Context, volume: Volume, summary: Location): (path: string) => Page | typeof HELD | undefined {
  const pages = new Map<string, Page>();
  for (const page of volume.pages) pages.set(page.file.path.normalize(), page);
  for (const page of volume.pages) pages.set(page.file.source.normalize(), page);
  const folders = [summary.source, summary.path].map(posix.dirname);
  return (written) => {
    for (const folder of folders) {
      const path = posix.join(written.startsWith('/') ? volume.folder || '.' : folder, written).normalize();
      const inFolder = ['index.md', 'README.md', 'readme.md', 'index.html'].map((name) => posix.join(path, name));
      const asSource = [path.replace(/\.html$|\/?$/, '.md'), path.replace(/(^|\/)index\.(html|md)$/, '$1README.md')];
      const candidates = [path, ...inFolder, ...asSource];
      const found = candidates.find((each) => pages.has(each));
      if (found !== undefined) return pages.get(found);
      if (path in ctx.files && path !== summary.path) return ctx.page(path);
      if (candidates.some((each) => heldAt(ctx, each) ?? heldAt(ctx, each.normalize('NFD')))) return HELD;
    }
    return undefined;
  };
}

/** A link that leads to no page is an error, unless there is a list of the `missing` to put it in. */
export function chaptersInSummary(
  ctx: Context,
  volume: Volume,
  summary: Location,
  lines: readonly Line[],
  missing?: string[],
): Chapter[] {
  const find = finderFor(ctx, volume, summary);
  const { path, source } = summary;
  const fail = (href: string, target: string): typeof HELD => {
    if (missing?.push(target)) return HELD;
    const names = volume.pages.map(({ file }) => posix.relative(posix.dirname(source), file.source));
    const line = /\.html$/i.test(path) ? undefined : lineOf(ctx.files[path] as string, href);
    throw new BuildError(`The link to ${target} leads to no page.${didYouMean(target, names)}`, {
      path,
      ...(line === undefined ? { near: target } : { line }),
    });
  };
  const linked = ({ title, href }: Line): Partial<Chapter> | typeof HELD => {
    if (!href) return {};
    // A file's name may hold what would end the path of a URL, as `c#.md` does, or look like a scheme.
    const [, name = '', nameFragment] = /^(.*\.(?:mdx?|markdown|html?))(#.+)?$/is.exec(href) ?? [];
    const oddlyNamed = /[#?:]/.test(name) ? find(decodeUrl(name)) : undefined;
    // GitBook gives the title of a part a link to itself.
    if (!oddlyNamed && href.startsWith('#')) return {};
    if (!oddlyNamed && isExternal(href)) return { href, title: title || href };
    const [, written = '', fragment] = /^([^?#]*)[^#]*(#.+)?/s.exec(href) ?? [];
    const target = decodeUrl(written).replaceAll('\\', '/');
    if (posix.basename(target) === posix.basename(source) && !find(target)) return {};
    const page = oddlyNamed ?? find(target) ?? find(written) ?? fail(href, target);
    return page === HELD ? HELD : { page, href: oddlyNamed ? nameFragment : fragment, title: title || titleOf(page) };
  };
  const chaptersOf = (line: Line): Chapter[] => {
    const [link, children] = [linked(line), line.children.flatMap(chaptersOf)];
    // Not even the title of a draft is shown, nor that of a group of drafts. What is published below it moves up.
    if (link === HELD) return children;
    if (line.children.length > 0 && children.length === 0 && !link.page && !link.href) return [];
    return [{ kind: line.kind, title: line.title, ...link, children }];
  };
  return lines.flatMap(chaptersOf);
}

/** The place that Docusaurus, Hugo, Starlight or Just the Docs gives a page. In Hugo a weight of 0 is none. */
const otherOrderOf = (page: Page | undefined, category: Data): unknown =>
  [category.position, page?.sidebar_position, page?.weight || undefined, page?.sidebar?.order, page?.nav_order].find(
    (place) => Number.isFinite(Number(textOf(place))),
  );

function orderOf(page: Page | undefined, category: Data | undefined): number {
  const order: unknown = page?.order ?? (category && otherOrderOf(page, category)) ?? Number.MAX_VALUE;
  if (order !== '' && ['number', 'string'].includes(typeof order) && !Number.isNaN(Number(order))) return Number(order);
  throw new BuildError('"order" must be a number.', { path: page?.file.path, key: 'order' });
}

/** `02-first-steps` is "First steps". A dot in a folder's name starts no extension. */
const folderTitle = (name: string): string => readableName(`${name.replace(/^\d{1,3}[-_. ]+(?=\D)/, '')}.md`) ?? name;

/** With `dialects`, other tools' keys and files give an order too. */
export function chaptersInFolders(ctx: Context, volume: Volume, dialects: boolean): Chapter[] {
  interface Folder {
    page?: Page;
    inner: Map<string, Folder>;
  }
  const root: Folder = { inner: new Map() };
  const at = (place: string): Folder =>
    (place === '' ? [] : place.split('/')).reduce((folder, name) => {
      if (!folder.inner.has(name)) folder.inner.set(name, { inner: new Map() });
      return folder.inner.get(name) as Folder;
    }, root);
  const places = volume.pages.filter(wantsPlace).map((page) => ({ page, place: placeOf(page, volume) }));
  // A README stands for its folder only where no other page does.
  places.sort((a, b) => Number(FOLDER_PAGE.test(a.place)) - Number(FOLDER_PAGE.test(b.place)));
  for (const { page, place } of places) {
    const free = [place.replace(FOLDER_PAGE, ''), place].find((each) => !at(each).page);
    at(free ?? `${place}/${posix.basename(page.file.path)}`).page = page;
  }
  const chaptersIn = ({ page, inner }: Folder, above: string): Chapter[] => {
    // Some projects open every page with their own name, which tells no page from the next.
    const near = new Set([root.page, page, ...[...inner.values()].map((each) => each.page)]);
    const shared = repeated([...near].map(openingOf));
    return [...inner]
      .map(([name, folder]) => {
        const category = dialects ? (folder.inner.size > 0 ? categoryOf(ctx, above + name) : {}) : undefined;
        return { name, folder, label: textOf(category?.label), order: orderOf(folder.page, category) };
      })
      .sort((a, b) => Math.sign(a.order - b.order) || compareText(a.name, b.name))
      .map(({ name, folder, label }) => ({
        kind: 'chapter',
        title: label ?? (folder.page && !shared.has(openingOf(folder.page)) ? titleOf(folder.page) : folderTitle(name)),
        page: folder.page,
        children: chaptersIn(folder, `${above}${name}/`),
      }));
  };
  const home: Chapter[] = root.page
    ? [{ kind: 'chapter', title: titleOf(root.page), page: root.page, children: [] }]
    : [];
  return [...home, ...chaptersIn(root, volume.folder)];
}
