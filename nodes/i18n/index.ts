import {
  BuildError,
  type Context,
  type Data,
  type File,
  type FileChange,
  feature,
  metal,
  type OptionsOf,
  option,
  type Pattern,
} from 'brocsmith';
import { shareImage } from '../shared/languages/original.js';
import { type LanguageOption, readLanguages } from '../shared/languages/settings.js';
import {
  alternatesOf,
  folderLanguage,
  keysFor,
  type Language,
  type Languages,
  languagesIn,
  notAvailable,
} from '../shared/site/languages.js';
import { IS_STAND_IN } from '../shared/site/marks.js';
import { PAGE_SOURCES, pagesIn } from '../shared/site/pages.js';
import { groupTranslations } from './translations.js';

const OPTIONS = {
  /** The languages: codes, or `{ code, label, dir }`. By default `data.languages.available`. */
  available: option<readonly LanguageOption[]>('array'),
  /** The language outside the language folders. By default `data.languages.defaultLang`, else the first. */
  defaultLang: 'string',
  /** Where the switcher leads if a page has no translation. By default `data.languages.fallbackUrl`, else `/`. */
  fallbackUrl: 'string',
  /** The files that are pages. By default HTML, Markdown and templates. */
  pattern: 'glob',
  /** Warn of each page of the default language that lacks a translation: all such pages, or the matching ones. */
  reportMissing: ['boolean', 'glob'],
  /** Copy pages of the default language to the languages that lack them: all pages, or the matching ones. */
  fillMissing: ['boolean', 'glob'],
} as const;

/** The options of {@link i18n}. */
export interface I18nOptions extends OptionsOf<typeof OPTIONS> {}

function languageOf({ path, source, meta }: File, { available, defaultLang }: Languages): Language {
  const folder = folderLanguage(path, available) ?? folderLanguage(source, available);
  const first = source.slice(0, source.indexOf('/') + 1);
  const meant = available.find(
    ({ code, localePrefix }) => localePrefix && `${code}/`.toLowerCase() === first.toLowerCase(),
  );
  if (meant && !folder)
    throw new BuildError(
      `The folder of the language "${meant.code}" is spelled as its code is. Rename ${first} to ${meant.code}/, or change the code.`,
    );
  const code = String(meta.lang ?? folder?.code ?? defaultLang);
  const language = available.find((each) => each.code === code);
  if (!language) {
    const codes = available.map((each) => each.code);
    throw new BuildError(notAvailable(code, codes), { key: 'lang' });
  }
  if (folder && folder !== language)
    throw new BuildError(`The page is in the folder ${folder.code}/, but its "lang" is "${code}".`, { key: 'lang' });
  return language;
}

/** On an original: the codes that it has no translation into. */
const MISSING = 'i18n:missing';

function translationsIn(ctx: Context, pattern: Pattern): ReturnType<typeof groupTranslations> {
  const pages = pagesIn(ctx, pattern);
  return groupTranslations(pages, languagesIn(ctx.data, 'i18n').available);
}

function findMissing(ctx: Context, pattern: Pattern, report: boolean | Pattern): void {
  const { available, defaultLang } = languagesIn(ctx.data, 'i18n');
  const reported = new Set(report === false ? [] : ctx.list(report === true ? pattern : report));
  for (const group of translationsIn(ctx, pattern)) {
    const path = group.get(defaultLang)?.file.path;
    const missing = available.map(({ code }) => code).filter((code) => !group.has(code));
    if (path === undefined || missing.length === 0) continue;
    Object.assign(ctx.meta[path] as Data, { missingTranslations: missing, [MISSING]: missing });
    if (reported.has(path)) ctx.warn(`This page has no translation into ${missing.join(', ')}.`, { path });
  }
}

function withCopies({ path, meta }: File, ctx: Context): FileChange[] | undefined {
  if (!meta[MISSING]) return undefined;
  const { available } = languagesIn(ctx.data, 'i18n');
  const copies = available
    .filter(({ code }) => meta[MISSING].includes(code) && !(`${code}/${path}` in ctx.files))
    .map((language) => ({
      path: `${language.code}/${path}`,
      meta: {
        ...keysFor(language),
        untranslated: meta.lang,
        missingTranslations: undefined,
        [MISSING]: undefined,
        [IS_STAND_IN]: true,
        // Or `permalinks` would move the copy onto the original.
        ...(typeof meta.permalink === 'string' && meta.permalink !== '' && !meta.permalink.includes(':localePrefix')
          ? { permalink: `${language.localePrefix}/${meta.permalink.replace(/^\/+/, '')}` }
          : {}),
      },
    }));
  return [{}, ...copies];
}

function linkTranslations(ctx: Context, pattern: Pattern): void {
  const { available } = languagesIn(ctx.data, 'i18n');
  for (const group of translationsIn(ctx, pattern)) {
    const alternates = alternatesOf([...group.values()], available);
    for (const page of group.values()) {
      (ctx.meta[page.file.path] as Data).alternates = alternates;
      shareImage(ctx, page);
    }
  }
}

/**
 * Gives each page its language, by the folder that it is in, and links it to its translations.
 *
 * For the switcher, Nunjucks can also import the macro `languageSwitcher(available, defaultLang, fallbackUrl)` from
 * `components/_partials/language-switcher/language-switcher.njk`. It lists the languages that it is handed, or else those of
 * `languages.json`, and without this node takes `/de/about/` to be the translation of `/about/`. Its script takes the query along
 * to a translation, and stores the choice in `localStorage` as `preferredLanguage`.
 */
export const i18n = feature('i18n', OPTIONS, (input, options: I18nOptions) => {
  const { pattern = PAGE_SOURCES, reportMissing = false, fillMissing = false, ...settings } = options;
  let node = metal(
    input,
    (_files, ctx) => {
      const languages = readLanguages(settings, ctx.data);
      ctx.data.languages = languages;
      return ctx.each(pattern, (file) => {
        const language = languageOf(file, languages);
        return { meta: { ...keysFor(language), dir: file.meta.dir ?? language.dir } };
      });
    },
    { name: 'i18n' },
  );
  if (reportMissing || fillMissing) {
    node = metal(node, (_files, ctx) => findMissing(ctx, pattern, reportMissing), { name: 'i18n missing' });
  }
  if (fillMissing) {
    const filled = fillMissing === true ? pattern : fillMissing;
    node = metal(node, (_files, ctx) => ctx.each(filled, (file) => withCopies(file, ctx)), { name: 'i18n fill' });
  }
  return metal(node, (_files, ctx) => linkTranslations(ctx, pattern), { name: 'i18n alternates' });
});
