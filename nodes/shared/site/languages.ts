import { BuildError, type Context, type Data, didYouMean, linkTo, type Page } from 'brocsmith';

export interface Language {
  code: string;
  label: string;
  dir: 'ltr' | 'rtl';
  /** `/de`, or nothing for the default language. */
  localePrefix: string;
}

/** What `i18n` leaves in tree-wide data as `languages`. */
export interface Languages {
  defaultLang: string;
  fallbackUrl: string;
  available: Language[];
}

/** What `i18n` sets on every page of a language, and so what a generated page needs. */
export interface LanguageKeys extends Pick<Language, 'dir' | 'localePrefix'> {
  lang: string;
}

export const keysFor = ({ code, dir, localePrefix }: Language): LanguageKeys => ({ lang: code, dir, localePrefix });

/** The message for a code that the site does not have. */
export function notAvailable(code: string, codes: readonly string[]): string {
  return `"${code}" is not one of the site's languages (${codes.join(', ')}).${didYouMean(code, codes)}`;
}

/** The language whose folder holds `path`. The default language has no folder. */
export function folderLanguage(path: string, available: readonly Language[]): Language | undefined {
  return available.find(({ code, localePrefix }) => localePrefix !== '' && path.startsWith(`${code}/`));
}

/** The languages that `i18n` has left in `data`. `user` names what needs them. */
export function languagesIn(data: Data, user: string): Languages {
  if (typeof data.languages?.available?.[0]?.localePrefix === 'string') return data.languages;
  throw new BuildError(`${user} needs the site's languages. Add .pipe(i18n) earlier in the pipeline.`);
}

/** The languages for a node with `perLanguage`. */
export const requireLanguages = (ctx: Context): LanguageKeys[] =>
  languagesIn(ctx.data, '"perLanguage"').available.map(keysFor);

/** The language without a prefix. None without `i18n`. */
export function defaultLanguage(ctx: Context): LanguageKeys | undefined {
  if (ctx.data.languages?.available?.[0]?.localePrefix === undefined) return undefined;
  return requireLanguages(ctx).find(({ localePrefix }) => localePrefix === '');
}

/** The `alternates` of pages that are one another's translations, in the order of the site's languages. */
export function alternatesOf(pages: readonly Page[], available: readonly Language[]): Data[] {
  return available.flatMap(({ code, label }) => {
    const page = pages.find(({ lang }) => lang === code);
    return page ? linkTo(page, { code, label }) : [];
  });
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
