import { BuildError, type Data } from 'brocsmith';
import { isRecord } from '../reading/key-path.js';
import { type Language, type Languages, notAvailable } from '../site/languages.js';

/** A language as the user lists it: its code alone, or with more. */
export type LanguageOption =
  | string
  | {
      /** Such as `de` or `pt-br`. It is the name of the language's folder too. */
      code: string;
      /** What the switcher shows. By default the code. */
      label?: string;
      /** The direction of its writing. By default it follows from the code. */
      dir?: 'ltr' | 'rtl';
    };

const CODE = /^[a-z]{2,3}(-[a-z\d]{1,8})*$/i;
// Spelled out, as what Intl knows of a language differs between versions of Node.
const RTL_LANGUAGE = /^(ar|arc|ckb|dv|fa|he|iw|ks|ps|sd|syr|ug|ur|yi)(-|$)/i;
const RTL_SCRIPT = /^(adlm|arab|hebr|nkoo|rohg|syrc|thaa)$/i;

export function directionOf(code: string): Language['dir'] {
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
