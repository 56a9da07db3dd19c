import type { Data, File } from 'brocsmith';
import { isRecord } from '../reading/key-path.js';

/** The words that `markdown` adds to a page: the titles of alerts, and what a screen reader says of footnotes and tasks. */
export const ENGLISH = {
  note: 'Note',
  tip: 'Tip',
  important: 'Important',
  warning: 'Warning',
  caution: 'Caution',
  info: 'Info',
  danger: 'Danger',
  details: 'Details',
  tab: 'Tab',
  footnote: 'Footnote',
  footnotes: 'Footnotes',
  backToText: 'Back to reference',
  taskDone: 'Done',
  taskOpen: 'Not done',
};

export type Labels = typeof ENGLISH;

export interface Translations {
  /** For a page that names no language. */
  defaultLang: string;
  byLanguage: Record<string, Partial<Labels>>;
}

/** What the interface strings of each language have under `markdown`. */
export function translationsIn(data: Data): Translations {
  const tables = data.data?.strings ?? data.strings;
  const byLanguage: Translations['byLanguage'] = {};
  for (const lang of isRecord(tables) ? Object.keys(tables) : []) {
    const words = tables[lang]?.markdown;
    const given = Object.keys(ENGLISH).filter((key) => typeof words?.[key] === 'string');
    if (given.length > 0) byLanguage[lang] = Object.fromEntries(given.map((key) => [key, words[key]]));
  }
  const isTranslated = Object.keys(byLanguage).length > 0;
  const languages = isTranslated ? (data.languages ?? data.data?.languages) : undefined;
  return { defaultLang: String(languages?.defaultLang ?? (isTranslated ? data.site?.lang : null) ?? 'en'), byLanguage };
}

/** `markdown` often comes before `i18n`, so a page's folder tells its language too. */
export function labelsFor(
  file: File,
  own: Partial<Labels> | undefined,
  { defaultLang, byLanguage }: Translations,
): Labels {
  const candidates: unknown[] = [file.meta.lang, file.path.split('/')[0], defaultLang];
  const lang = candidates.find((each) => typeof each === 'string' && Object.hasOwn(byLanguage, each));
  const given = Object.entries(own ?? {}).filter(([, label]) => label !== undefined);
  return { ...ENGLISH, ...Object.fromEntries(given), ...byLanguage[lang as string] };
}
