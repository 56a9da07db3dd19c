import type { Corpus } from './corpus.js';
import type { Config, Entry } from './fields.js';
import { firstStarts, isAmbiguous, startsFileOf } from './heading-starts.js';
import { type Load, Parts } from './parts.js';
import { Searcher } from './searcher.js';
import { ShardCorpus } from './shard-corpus.js';
import { SHARDS_VERSION, type ShardedIndex } from './shard-format.js';
import { WholeCorpus } from './whole-corpus.js';

interface WholeIndex {
  config: Config;
  entries: Entry[];
}

/** Gives an entry a URL that holds under any sub-path. */
function locating({ root = './' }: Config, address: string): (entry: Entry) => Entry {
  const { href } = new URL(root, address);
  return (entry) => ({ ...entry, url: href + entry.url.replace(/^\//, '') });
}

async function withStarts(entries: readonly Entry[], address: string, load: Load): Promise<Entry[]> {
  const listed = async (): Promise<Record<string, number[]>> => {
    const { pathname } = new URL(address);
    return (await load(new URL(startsFileOf(pathname), address))).json();
  };
  // An index of an earlier release has no such file, and is searched all the same.
  const starts = entries.some(isAmbiguous) ? await listed().catch(() => undefined) : undefined;
  return entries.map((entry) => ({ ...entry, starts: starts?.[entry.url] ?? firstStarts(entry) }));
}

async function openWhole(index: WholeIndex, address: string, lang: string, load: Load): Promise<Corpus> {
  const { config, entries: shared } = index;
  const files = new Map(Object.entries(config.languages ?? {}));
  const wanted = [...files].filter(([code]) => code === lang || !files.has(lang));
  const parts: WholeIndex[] = await Promise.all(
    wanted.map(async ([, file]) => (await load(new URL(file, address))).json()),
  );
  const all = shared.concat(...parts.map(({ entries }) => entries));
  const isOwn = (entry: Entry): boolean => entry.lang?.toLowerCase() === lang;
  const entries = all.some(isOwn) ? all.filter((entry) => !entry.lang || isOwn(entry)) : all;
  return new WholeCorpus(config, (await withStarts(entries, address, load)).map(locating(config, address)));
}

function openShards({ version, config, shards }: ShardedIndex, address: string, lang: string, load: Load): Corpus {
  if (version !== SHARDS_VERSION) throw new Error(`The search index has version ${version}, unlike this script.`);
  const hasOwn = lang !== '' && Object.hasOwn(shards.languages, lang);
  const languages = Object.entries(shards.languages).filter(([code]) => !hasOwn || code === lang || code === '');
  const parts = new Parts(new URL(shards.folder, address), load);
  return new ShardCorpus(
    config,
    parts,
    languages.map(([, names]) => names),
    locating(config, address),
  );
}

/** Opens an index of either kind, for the pages of a language and those with none. A language without pages gets all. */
export async function loadIndex(address: string, language: string, load: Load): Promise<Searcher> {
  const index: WholeIndex | ShardedIndex = await (await load(new URL(address))).json();
  const lang = language.toLowerCase();
  const corpus =
    'shards' in index ? openShards(index, address, lang, load) : await openWhole(index, address, lang, load);
  return new Searcher(corpus, index.config);
}
