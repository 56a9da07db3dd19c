import { BuildError, type Context, type Data, didYouMean, linkTo, type Page, type Place } from 'brocsmith';
import { keysFor, type LanguageKeys, languagesIn } from '../i18n/languages.js';

/** The languages for a node with `perLanguage`. */
export const requireLanguages = (ctx: Context): LanguageKeys[] =>
  languagesIn(ctx.data, '"perLanguage"').available.map(keysFor);

/** The language without a prefix. None without `i18n`. */
export function defaultLanguage(ctx: Context): LanguageKeys | undefined {
  if (ctx.data.languages?.available?.[0]?.localePrefix === undefined) return undefined;
  return requireLanguages(ctx).find(({ localePrefix }) => localePrefix === '');
}

/** Makes the pages at `paths`, each in another language, one another's `alternates`, unless they have some. */
export function linkAlternates(ctx: Context, paths: readonly string[]): void {
  const pages = paths.map((path) => ctx.page(path) as Page);
  const alternates = languagesIn(ctx.data, '"alternates"').available.flatMap(({ code, label }) => {
    const page = pages.find(({ lang }) => lang === code);
    return page ? linkTo(page, { code, label }) : [];
  });
  for (const path of paths) (ctx.meta[path] as Data).alternates ??= alternates;
}

/** `path` in the folder of a language. */
export const inFolderOf = (language: Pick<LanguageKeys, 'localePrefix'> | undefined, path: string): string =>
  `${language?.localePrefix ?? ''}/${path}`.replace(/^\/+/, '');

/** The data that templates of one language see over the rest, to write to. */
export function overlayOf(ctx: Context, lang: string): Data {
  ctx.data.byLanguage ??= {};
  ctx.data.byLanguage[lang] ??= {};
  return ctx.data.byLanguage[lang];
}

/** The members of a collection: those in `lang`, if it is kept per language. */
export function collectionNamed(ctx: Context, name: string, lang: unknown, place?: Place): Page[] {
  const own = typeof lang === 'string' ? ctx.data.byLanguage?.[lang]?.collections?.[name] : undefined;
  const members = Array.isArray(own) ? own : ctx.data.collections?.[name];
  if (Array.isArray(members)) return members;
  const names = Object.keys(ctx.data.collections ?? {});
  const hint = names.length === 0 ? ' Put .pipe(collections, …) before this node.' : didYouMean(name, names);
  throw new BuildError(`There is no collection "${name}".${hint}`, place);
}
