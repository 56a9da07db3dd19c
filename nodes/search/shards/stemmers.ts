/** The Snowball stemmers. The build and the browser run the same file, so they cannot disagree. */
import { readFile } from 'node:fs/promises';
import type { Stemmer } from '../../../components/partials/search/shard-format.js';

/** Those of @orama/stemmers that are Snowball's. Its English is an older kind, which parts "connect" and "connection". */
const LANGUAGES = new Map(
  Object.entries({
    ar: 'arabic',
    da: 'danish',
    de: 'german',
    el: 'greek',
    es: 'spanish',
    fi: 'finnish',
    fr: 'french',
    ga: 'irish',
    hi: 'indian',
    hu: 'hungarian',
    hy: 'armenian',
    id: 'indonesian',
    it: 'italian',
    lt: 'lithuanian',
    nb: 'norwegian',
    ne: 'nepali',
    nl: 'dutch',
    nn: 'norwegian',
    no: 'norwegian',
    pt: 'portuguese',
    ro: 'romanian',
    ru: 'russian',
    sr: 'serbian',
    sv: 'swedish',
    ta: 'tamil',
    tr: 'turkish',
  }),
);

/** `lang` is a tag in lower case, such as `pt-br`. */
function moduleFor(lang: string): string | undefined {
  const [code = ''] = lang.split(/[-_]/);
  if (code === 'en') return 'porter2';
  return LANGUAGES.has(code) ? `@orama/stemmers/${LANGUAGES.get(code)}` : undefined;
}

export async function stemmerFor(lang: string): Promise<Stemmer | undefined> {
  const name = moduleFor(lang);
  const module: { stem?: Stemmer; stemmer?: Stemmer } | undefined = name && (await import(name));
  return module?.stem ?? module?.stemmer;
}

/** A module for the browser that exports `stemmer`. */
export async function stemmerScript(lang: string): Promise<string | undefined> {
  const name = moduleFor(lang);
  if (name === undefined) return undefined;
  const url = new URL(import.meta.resolve(name));
  const code = await readFile(url, 'utf8');
  if (name !== 'porter2') return `/*! ${name}, Apache-2.0. Its algorithm is Snowball's, BSD-3-Clause. */\n${code}\n`;
  const licence = await readFile(new URL('../LICENSE', url), 'utf8');
  return `/*! porter2. ${licence}*/\nconst exports = {};\n${code}\nexport const stemmer = exports.stem;\n`;
}
