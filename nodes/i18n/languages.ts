import { BuildError, type Data, didYouMean } from 'brocsmith';
import { isRecord } from '../reading/key-path.js';

/** A language as the user lists it: its code alone, or with more. */
export type LanguageOption = string | { code: string; label?: string; dir?: 'ltr' | 'rtl' };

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

const CODE = /^[a-z]{2,3}(-[a-z\d]{1,8})*$/i;
// Spelled out, as what Intl knows of a language differs between versions of Node.
const RTL_LANGUAGE = /^(ar|arc|ckb|dv|fa|he|iw|ks|ps|sd|syr|ug|ur|yi)(-|$)/i;
const RTL_SCRIPT = /^(adlm|arab|hebr|nkoo|rohg|syrc|thaa)$/i;

function directionOf(code: string): Language['dir'] {
  const script = /^[a-z]+-([a-z]{4})(-|$)/i.exec(code)?.[1];
  return (script ? RTL_SCRIPT.test(script) : RTL_LANGUAGE.test(code)) ? 'rtl' : 'ltr';
}

function languageOf(given: unknown): Data {
  const fields: Data = isRecord(given) ? given : { code: given };
  const { code, label = code } = fields;
  if (typeof code !== 'string' || !CODE.test(code))
    throw new BuildError(`A language needs a code such as "de" or "pt-br", not ${JSON.stringify(code)}.`);
  const { dir = directionOf(code) } = fields;
  if (dir !== 'ltr' && dir !== 'rtl') throw new BuildError(`The "dir" of the language "${code}" must be ltr or rtl.`);
  return { ...fields, label: String(label), dir };
}

/** The site's languages, from the options, else from `data.languages`, else from `languages`. */
export function readLanguages(options: Data, data: Data): Languages {
  const setting = (key: string): unknown => options[key] ?? data.data?.languages?.[key] ?? data.languages?.[key];
  const listed = setting('available');
  if (!Array.isArray(listed) || listed.length === 0) {
    throw new BuildError(
      "i18n found no list of languages. Pass { available: ['en', 'de'] }, or put \"available\" in the data file " +
        'languages.json and .pipe(data) before .pipe(i18n).',
    );
  }
  const languages = listed.map(languageOf);
  const codes: string[] = languages.map(({ code }) => code);
  const repeated = codes.find((code, index) => codes.indexOf(code) !== index);
  if (repeated) throw new BuildError(`The language "${repeated}" is listed twice.`);
  const defaultLang = String(setting('defaultLang') ?? codes[0]);
  if (!codes.includes(defaultLang)) throw new BuildError(`defaultLang: ${notAvailable(defaultLang, codes)}`);
  const fallbackUrl = setting('fallbackUrl') ?? '/';
  if (typeof fallbackUrl !== 'string' || !/^(\/|https?:\/\/)/i.test(fallbackUrl))
    throw new BuildError(`fallbackUrl must be a URL such as "/404/", not ${JSON.stringify(fallbackUrl)}.`);
  const available = languages.map((language) => ({
    ...(language as Language),
    localePrefix: language.code === defaultLang ? '' : `/${language.code}`,
  }));
  return { defaultLang, fallbackUrl, available };
}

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
