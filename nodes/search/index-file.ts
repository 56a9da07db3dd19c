/** Writes the index as one file, or one for each language. The entries are JSON already, so they are only joined. */
import {
  BuildError,
  type Data,
  type Emitted,
  type GatherCallback,
  type GatheredFile,
  type TreeReader,
} from 'brocsmith';
import { startsFileOf } from '../../components/partials/search/heading-starts.js';

/** What the head of the index needs to know of entries without loading them. */
export type Tally = [words: number, characters: number];

/** The key under which a page hands on its entry, the starts of its headings, or its tally. Tallies are summed by bucket first. */
export type Key = [kind: 'entries' | 'starts', lang: string] | [kind: 'tallies', lang: string, bucket: number];

export interface IndexSettings {
  indexPath: string;
  perLanguage: boolean;
  config: Data;
}

const sum = (tallies: readonly Tally[]): Tally =>
  tallies.reduce(([words, characters], tally) => [words + tally[0], characters + tally[1]], [0, 0]);

function partsOf(
  entries: readonly Emitted[],
  [totalWords, totalContentLength]: Tally,
  config: Data,
): (string | Emitted)[] {
  const totalEntries = entries.length;
  const averageContentLength = Math.round(totalContentLength / (totalEntries || 1));
  const stats = { totalWords, totalContentLength, averageContentLength };
  const head = JSON.stringify({ version: '1.0.0', generator: 'brocsmith', totalEntries, config, stats });
  return [`${head.slice(0, -1)},"entries":[\n`, ...entries.flatMap((entry) => [',\n', entry]).slice(1), '\n]}\n'];
}

export const emptyIndex = ({ perLanguage, config }: IndexSettings): string =>
  partsOf([], [0, 0], perLanguage ? { ...config, languages: {} } : config).join('');

export function checkIsFree(tree: TreeReader, path: string): void {
  if (path in tree.files)
    throw new BuildError(`The search index would replace "${path}". Remove that file, or set "indexPath".`, { path });
}

/** The callbacks of the gathers. With `perLanguage`, the file of no language also names the others. */
export function fileSteps(tree: TreeReader, { indexPath, perLanguage, config }: IndexSettings): GatherCallback[] {
  const pathOf = (lang: string): string =>
    indexPath.replace(/(\.[^./]+)?$/, (extension) => `.${encodeURIComponent(lang)}${extension}`);

  const byLanguage: GatherCallback = (key, items) => {
    const [kind, lang]: Key = JSON.parse(key);
    if (kind === 'tallies') return { emit: { [`in ${lang}`]: sum(items.map(({ value }) => value)) } };
    if (kind === 'starts') {
      const members = items.filter(({ size }) => size !== 0).flatMap((member) => [',\n', member]);
      const path = startsFileOf(indexPath);
      checkIsFree(tree, path);
      return { files: [{ path, parts: ['{', ...members.slice(1), '}\n'], meta: { checkLinks: false } }] };
    }
    // The languages are listed in the order of their first pages.
    return { emit: { 'in ': items[0]?.from, [`in ${lang}`]: items } };
  };
  const write: GatherCallback = (key, items) => {
    const own = key.slice('in '.length);
    const tallies: Tally[] = [];
    const others: [firstPage: string, lang: string][] = [];
    let entries: readonly Emitted[] = [];
    for (const { from, value } of items) {
      const [kind, lang]: Key = JSON.parse(from);
      if (kind === 'tallies') tallies.push(value);
      else if (lang === own) entries = value;
      else others.push([value, lang]);
    }
    const languages = others
      .sort(([a], [b]) => (a < b ? -1 : 1))
      .map(([, lang]) => [lang, encodeURIComponent(pathOf(lang).replace(/^.*\//, ''))]);
    const settings = perLanguage && own === '' ? { ...config, languages: Object.fromEntries(languages) } : config;
    const file: GatheredFile = {
      path: own === '' ? indexPath : pathOf(own),
      parts: partsOf(entries, sum(tallies), settings),
      meta: { checkLinks: false },
    };
    checkIsFree(tree, file.path);
    return { files: [file] };
  };
  return [byLanguage, write];
}
