import type { Config, Entry } from './fields.js';
import type { Found } from './messages.js';
import { type Load, Parts } from './parts.js';
import { Searcher } from './searcher.js';
import { SHARDS_VERSION, type ShardedIndex } from './shard-format.js';
import { ShardSearcher } from './shard-searcher.js';

interface WholeIndex {
  config: Config;
  entries: Entry[];
}

export interface Index {
  search(text: string, limit: number): Found | Promise<Found>;
}

/** Gives an entry a URL that holds under any sub-path. */
function locating({ root = './' }: Config, address: string): (entry: Entry) => Entry {
  const { href } = new URL(root, address);
  return (entry) => ({ ...entry, url: href + entry.url.replace(/^\//, '') });
}

async function openWhole(index: WholeIndex, address: string, lang: string, load: Load): Promise<Index> {
  const { config, entries: shared } = index;
  const files = new Map(Object.entries(config.languages ?? {}));
  const wanted = [...files].filter(([code]) => code === lang || !files.has(lang));
  const parts: WholeIndex[] = await Promise.all(
    wanted.map(async ([, file]) => (await load(new URL(file, address))).json()),
  );
  const all = shared.concat(...parts.map(({ entries }) => entries));
  const isOwn = (entry: Entry): boolean => entry.lang?.toLowerCase() === lang;
  const entries = all.some(isOwn) ? all.filter((entry) => !entry.lang || isOwn(entry)) : all;
  return new Searcher({ config, entries: entries.map(locating(config, address)) });
}

function openShards({ version, config, shards }: ShardedIndex, address: string, lang: string, load: Load): Index {
  if (version !== SHARDS_VERSION) throw new Error(`This script cannot read an index of version ${version}.`);
  const hasOwn = lang !== '' && Object.hasOwn(shards.languages, lang);
  const languages = Object.entries(shards.languages).filter(([code]) => !hasOwn || code === lang || code === '');
  const parts = new Parts(new URL(shards.folder, address), load);
  return new ShardSearcher(
    config,
    parts,
    languages.map(([, names]) => names),
    locating(config, address),
  );
}

/** Opens an index of either kind, for the pages of a language and those with none. A language without pages gets all. */
export async function loadIndex(address: string, language: string, load: Load): Promise<Index> {
  const index: WholeIndex | ShardedIndex = await (await load(new URL(address))).json();
  const lang = language.toLowerCase();
  return 'shards' in index ? openShards(index, address, lang, load) : openWhole(index, address, lang, load);
}
