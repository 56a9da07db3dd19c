import { BuildError, type Page } from 'brocsmith';
import { folderLanguage, type Language } from '../shared/site/languages.js';

/** The pages that are one another's translations, by language. */
export type Translations = Map<string, Page>;

/** `about` for `about.md`, `de/about.html` and `de/about/index.html`. */
function nameOf(path: string, available: readonly Language[]): string {
  const inFolder = folderLanguage(path, available) ? path.slice(path.indexOf('/') + 1) : path;
  return inFolder
    .normalize()
    .replace(/(\.html?)?\.[^./]+$/i, '')
    .replace(/\/index$/, '');
}

function keyOf(page: Page): string | undefined {
  const key = page.translationKey ?? undefined;
  if (key === undefined) return undefined;
  if (typeof key === 'string' || typeof key === 'number') return String(key).normalize();
  throw new BuildError('"translationKey" must be a name.', { path: page.file.path, key: 'translationKey' });
}

/**
 * Groups pages by their `translationKey`, else by the path that they first had, so that it does not matter where they
 * have moved. Further pages made from one source, as by pagination, go by the path that they have now.
 */
export function groupTranslations(pages: readonly Page[], available: readonly Language[]): Translations[] {
  const rows = pages.map((page) => ({ page, file: page.file, key: keyOf(page) }));
  // Pages with a key choose first. Of the pages from one source, the one with the shortest path is the first.
  rows.sort((a, b) => Number(!a.key) - Number(!b.key) || a.file.path.length - b.file.path.length);
  const groups = new Map<string, Translations>();
  const keysByName = new Map<string, string>();
  for (const { page, file, key } of rows) {
    const name = nameOf(file.source, available);
    const rival = key ? groups.get(key)?.get(page.lang)?.file : undefined;
    if (rival && rival.source !== file.source) {
      const reason = `${rival.source} has the same translationKey "${key}" and the same language, "${page.lang}".`;
      throw new BuildError(reason, { path: file.path, key: 'translationKey' });
    }
    if (key && !keysByName.has(name)) keysByName.set(name, key);
    const choices = [...(key ? [key] : [keysByName.get(name), name]), `\0${nameOf(file.path, available)}`];
    const chosen = choices.find((each) => each && !groups.get(each)?.has(page.lang)) ?? `\0\0${file.path}`;
    groups.set(chosen, (groups.get(chosen) ?? new Map()).set(page.lang, page));
  }
  return [...groups.values()];
}
