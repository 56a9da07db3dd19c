import type { Context, Page } from 'brocsmith';
import { folderLanguage, type Language, languagesIn } from '../site/languages.js';
import { translationsOf } from '../site/marks.js';
import { existingUrl, urlOfExisting, withoutPrefix } from './links.js';
import { readLanguages } from './settings.js';

export interface SwitcherLink extends Language {
  url: string;
  current: boolean;
  translated: boolean;
}

/**
 * Every language, with the URL of `page` in it. `args` are the fallback, the languages and the default one, each the
 * site's unless given. Without `i18n` a translation is the page of the same path in a language's folder.
 */
export function switcherLinks(ctx: Context, page: Page, args: readonly unknown[]): SwitcherLink[] {
  const [fallbackUrl, defaultLang] = [args[0], args[2]].map((each) => (typeof each === 'string' ? each : undefined));
  const handed = Array.isArray(args[1]) ? args[1] : undefined;
  const isUnread = !ctx.data.languages && Boolean(ctx.data.data?.languages);
  const languages =
    handed || isUnread
      ? readLanguages({ available: handed, defaultLang }, ctx.data)
      : ctx.memo('switcher languages', () => languagesIn(ctx.data, 'It'));
  const { available } = languages;
  const fallback = fallbackUrl ?? languages.fallbackUrl;
  const goesByPath = (handed || isUnread) && page.localePrefix === undefined;
  const folder = goesByPath ? folderLanguage(page.file.path, available)?.code : undefined;
  const lang = goesByPath ? (folder ?? languages.defaultLang) : page.lang;
  const translation = ({ code, localePrefix }: Language): string | undefined => {
    if (goesByPath) return urlOfExisting(ctx, localePrefix + withoutPrefix(page.file.url, folder ? [folder] : []));
    const alternates = translationsOf(page);
    return alternates.find((each) => each.code === code)?.url;
  };
  const fallbackIn = (language: Language): string | undefined =>
    ctx.memo(`switcher ${language.code} ${language.localePrefix} ${fallback}`, () =>
      existingUrl(ctx, fallback, language),
    );
  return available.map((language) => {
    const current = language.code === lang;
    const own = current ? page.url : translation(language);
    const url = own ?? fallbackIn(language) ?? fallback;
    return { ...language, url, current, translated: own !== undefined };
  });
}
