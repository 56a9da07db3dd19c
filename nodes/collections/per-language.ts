import type { Context, Data, Page, Pattern } from 'brocsmith';
import { folderLanguage, type Languages } from '../shared/site/languages.js';

/** A collection's members: one list, and for a collection per language also each language's. */
export interface Lists {
  shared: Page[];
  byLanguage?: ReadonlyMap<string, Page[]>;
}

/** `pattern`, and the same again inside each language's folder. */
export function inEveryLanguage(pattern: Pattern, { available }: Languages): string[] {
  const folders = available.filter(({ localePrefix }) => localePrefix !== '').map(({ code }) => code);
  return [pattern]
    .flat()
    .flatMap((glob) => [glob, ...folders.map((code) => glob.replace(/^(!?)(\.\/)?/, `$1${code}/`))]);
}

/** The pages of each language, of which there may be none. A file that is no page, such as an image, goes by its folder. */
export function splitByLanguage(pages: Iterable<Page>, { available, defaultLang }: Languages): Map<string, Page[]> {
  const split = new Map(available.map(({ code }): [string, Page[]] => [code, []]));
  for (const page of pages) {
    const own = split.get(page.lang) ?? split.get(folderLanguage(page.file.path, available)?.code ?? defaultLang);
    own?.push(page);
  }
  return split;
}

/**
 * Adds the lists to `collections`. A language's overlay replaces that key whole, so it gets every collection, also
 * those that are not per language and those of other `collections` nodes.
 */
export function publish(ctx: Context, lists: ReadonlyMap<string, Lists>): void {
  const earlier = Object.entries(ctx.data.collections ?? {});
  const overlays: Data = ctx.data.byLanguage ?? {};
  const langs = new Set([
    ...Object.keys(overlays).filter((lang) => overlays[lang]?.collections),
    ...[...lists.values()].flatMap(({ byLanguage }) => [...(byLanguage?.keys() ?? [])]),
  ]);
  const added = (lang = ''): [string, Page[]][] =>
    [...lists].map(([name, { shared, byLanguage }]) => [name, byLanguage?.get(lang) ?? shared]);
  for (const lang of langs) {
    const own = Object.entries(overlays[lang]?.collections ?? {});
    overlays[lang] ??= {};
    overlays[lang].collections = Object.fromEntries([...earlier, ...own, ...added(lang)]);
  }
  if (langs.size > 0) ctx.data.byLanguage = overlays;
  ctx.data.collections = Object.fromEntries([...earlier, ...added()]);
}
