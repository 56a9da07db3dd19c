import { BuildError, type Data, didYouMean } from 'brocsmith';
import { isRecord, valueAt } from '../reading/key-path.js';

const tableOf = (data: Data, lang: string): unknown => data.data?.strings?.[lang] ?? data.strings?.[lang];

function entryIn(table: unknown, key: string): unknown {
  return (isRecord(table) && Object.hasOwn(table, key) ? table[key] : valueAt(table, key)) ?? undefined;
}

function keysIn(table: unknown, prefix = ''): string[] {
  if (!isRecord(table)) return [];
  return Object.keys(table).flatMap((key) => [prefix + key, ...keysIn(table[key], `${prefix}${key}.`)]);
}

function pluralForm(forms: Data, lang: string, count: unknown): unknown {
  if (count === undefined) return undefined;
  // Given a language that it lacks, Intl would take the machine's.
  const rules = new Intl.PluralRules([lang, 'en']);
  return forms[String(Number(count))] ?? forms[rules.select(Number(count))] ?? forms.other;
}

/** The interface string `key` in the first of `langs` that has it, with each `{name}` replaced from `values`. */
export function translate(data: Data, langs: readonly string[], key: string, values: Data): string {
  const lang = langs.find((each) => entryIn(tableOf(data, each), key) !== undefined);
  const entry = lang === undefined ? values.default : entryIn(tableOf(data, lang), key);
  if (entry === undefined) {
    const known = langs.flatMap((each) => keysIn(tableOf(data, each)));
    const tables = langs.map((each) => `data.strings.${each}`).join(' or ');
    throw new BuildError(`There is no string "${key}" in ${tables}.${didYouMean(key, known)}`);
  }
  const text = isRecord(entry) ? pluralForm(entry, lang ?? 'en', values.count) : entry;
  if (text === undefined || typeof text === 'object')
    throw new BuildError(`The string "${key}" must be text, or plural forms with "other" that are given a count.`);
  return String(text).replace(/\{(\w+)\}/g, (whole, name: string) =>
    Object.hasOwn(values, name) ? String(values[name] ?? '') : whole,
  );
}
