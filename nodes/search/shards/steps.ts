/**
 * Writes the index in shards, in a chain of gathers: chunks of pages, then narrow groups of words, wide groups, whole
 * tables and the entry file. An edit wakes one chunk, and after it only the groups whose words or pairs it changed.
 */
import type { Emitted, GatherResult } from 'brocsmith';
import { fieldsOf } from '../../../components/partials/search/fields.js';
import { reversed } from '../../../components/partials/search/names.js';
import {
  type LanguageParts,
  nameIn,
  type Row,
  rowsIn,
  type TableName,
} from '../../../components/partials/search/shard-format.js';
import { byKey, partOf, rowOf } from './bytes.js';
import { indexChunk } from './chunk.js';
import { cut, packed, sizeOfAll } from './cut.js';
import { entryFile, folderOf, type StepOptions } from './index.js';
import { joinPairs, joinWords, tailsOf, vocabularyOf } from './join.js';
import { type Address, groupsOfWord, Output } from './output.js';
import { stemmerFor, stemmerScript } from './stemmers.js';

type Step = (key: string, items: readonly Emitted[], output: Output, options: StepOptions) => void | Promise<void>;

/** In bytes. Every query loads the top of a table, so a larger one gets a further level. */
const [LARGEST_TOP, UNDER_TOP] = [4096, 2048];
/** The key under which the top parts of finished tables go to the entry file. */
const TOPS = 'tops';

const valuesOf = (items: readonly Emitted[]): Uint8Array[] => items.map(({ value }) => value);
const sortedRows = (items: readonly Emitted[]): Row[] => valuesOf(items).flatMap(rowsIn).sort(byKey);

function handUp(rows: Row[], address: Address, output: Output): void {
  output.send(address.slice(0, -1) as Address, partOf(packed(rows, address, output)));
}

/** Hands keys without values to the wide groups of a table. */
function sendKeys(lang: string, table: TableName, keys: Iterable<string>, output: Output): void {
  const rows = [...keys].sort().map((key) => rowOf(key));
  output.sendRows(lang, table, rows, (key) => groupsOfWord(key).slice(0, 1));
}

const narrowGroup: Step = async (key, items, output) => {
  const address: Address = JSON.parse(key);
  const [lang, table, , group = ''] = address;
  if (table === 'pairs') return handUp(joinPairs(Number.parseInt(group, 16), valuesOf(items)), address, output);
  if (table === 'texts' || table === 'lengths') return handUp(sortedRows(items), address, output);
  const { rows, spellings } = joinWords(valuesOf(items));
  handUp(rows, address, output);
  if (table === 'names')
    sendKeys(
      lang,
      'endings',
      rows.map((row) => reversed(row.key)),
      output,
    );
  if (table === 'words')
    for (const [name, keys] of vocabularyOf(rows, spellings, await stemmerFor(lang)))
      sendKeys(lang, name, keys, output);
};

function wideGroup(address: Address, rows: Row[], output: Output): void {
  const [lang, table] = address;
  if (table === 'letters')
    sendKeys(
      lang,
      'tails',
      rows.flatMap(({ key }) => tailsOf(key)),
      output,
    );
  handUp(rows, address, output);
}

function wholeTable(address: Address, all: Row[], output: Output): void {
  const rows = packed(all, address, output);
  const top = sizeOfAll(rows) > LARGEST_TOP ? cut(rows, UNDER_TOP).map((part) => output.link(address, part)) : rows;
  output.emit[TOPS] = [[...address, nameIn(output.link(address, top).value)]];
}

const stretch: Step = (key, items, output) => {
  if (key === TOPS) output.emit[TOPS] = items.flatMap(({ value }) => value);
  else {
    const address: Address = JSON.parse(key);
    (address.length > 2 ? wideGroup : wholeTable)(address, sortedRows(items), output);
  }
};

const chunk: Step = (key, items, output, { config }) => {
  const pages = items.map(({ from, value }) => ({ path: from, json: value }));
  indexChunk(JSON.parse(key)[0], pages, fieldsOf(config), output);
};

const entry: Step = async (_key, items, output, { indexPath, config }) => {
  const languages = new Map<string, LanguageParts>();
  const tops: [string, TableName, string][] = items.flatMap(({ value }) => value);
  for (const [lang, table, name] of tops) languages.set(lang, { ...languages.get(lang), [table]: name });
  const scripts = new Map<string, string>();
  for (const [lang, parts] of languages) {
    const script = await stemmerScript(lang);
    if (script === undefined) continue;
    parts.stemmer = scripts.get(script) ?? nameIn(output.write('', 'js', script));
    scripts.set(script, parts.stemmer);
  }
  output.files.push({ path: indexPath, text: entryFile(indexPath, config, Object.fromEntries(languages)) });
};

const STEPS = { chunk, narrowGroup, stretch, entry };

/** Does one of the steps for one key. The first takes entries as JSON, by language and chunk. */
export default async function gather(
  key: string,
  items: readonly Emitted[],
  options: StepOptions,
): Promise<GatherResult> {
  const output = new Output(folderOf(options.indexPath));
  await STEPS[options.step](key, items, output, options);
  return output.result;
}
