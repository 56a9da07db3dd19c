/**
 * Writes the index in shards, in a chain of gathers: chunks of pages, then narrow groups of words, wide groups, whole
 * tables and the entry file. An edit wakes one chunk, and after it only the groups whose words or pairs it changed.
 */
import type { Emitted, GatherResult } from 'brocsmith';
import { fieldsOf } from '../../../components/partials/search/fields.js';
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
import { joinPairs, joinWords, vocabularyOf } from './join.js';
import { type Address, groupsOfWord, Output } from './output.js';
import { stemmerFor, stemmerScript } from './stemmers.js';

type Step = (key: string, items: readonly Emitted[], output: Output, options: StepOptions) => void | Promise<void>;

/** In bytes. Every query loads the top of a table, so a larger one gets a further level. */
const [LARGEST_TOP, UNDER_TOP] = [4096, 2048];

const valuesOf = (items: readonly Emitted[]): Uint8Array[] => items.map(({ value }) => value);
const sortedRows = (items: readonly Emitted[]): Row[] => valuesOf(items).flatMap(rowsIn).sort(byKey);

function handUp(rows: Row[], address: Address, output: Output): void {
  output.send(address.slice(0, -1) as Address, partOf(packed(rows, address, output)));
}

const narrowGroup: Step = async (key, items, output) => {
  const address: Address = JSON.parse(key);
  const [lang, table, , group = ''] = address;
  if (table === 'pairs') handUp(joinPairs(Number.parseInt(group, 16), valuesOf(items)), address, output);
  else if (table !== 'words') handUp(sortedRows(items), address, output);
  else {
    const { rows, spellings } = joinWords(valuesOf(items));
    handUp(rows, address, output);
    for (const [name, keys] of vocabularyOf(rows, spellings, await stemmerFor(lang))) {
      const sorted = [...keys].sort().map((each) => rowOf(each));
      output.sendRows(lang, name, sorted, (each) => groupsOfWord(each).slice(0, 1));
    }
  }
};

const wideGroup: Step = (key, items, output) => handUp(sortedRows(items), JSON.parse(key), output);

const wholeTable: Step = (key, items, output) => {
  const address: Address = JSON.parse(key);
  const rows = packed(sortedRows(items), address, output);
  const top = sizeOfAll(rows) > LARGEST_TOP ? cut(rows, UNDER_TOP).map((part) => output.link(address, part)) : rows;
  output.emit.index = [...address, nameIn(output.link(address, top).value)];
};

const chunk: Step = (key, items, output, { config }) => {
  const pages = items.map(({ from, value }) => ({ path: from, json: value }));
  indexChunk(JSON.parse(key)[0], pages, fieldsOf(config), output);
};

const entry: Step = async (_key, items, output, { indexPath, config }) => {
  const languages = new Map<string, LanguageParts>();
  for (const { value } of items) {
    const [lang, table, name]: [string, TableName, string] = value;
    languages.set(lang, { ...languages.get(lang), [table]: name });
  }
  const scripts = new Map<string, string>();
  for (const [lang, parts] of languages) {
    const script = await stemmerScript(lang);
    if (script === undefined) continue;
    parts.stemmer = scripts.get(script) ?? nameIn(output.write('', 'js', script));
    scripts.set(script, parts.stemmer);
  }
  output.files.push({ path: indexPath, text: entryFile(indexPath, config, Object.fromEntries(languages)) });
};

const STEPS = { chunk, narrowGroup, wideGroup, wholeTable, entry };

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
