import type { IFuseOptions } from 'fuse.js';

export interface Entry {
  url: string;
  lang?: string;
  title: string;
  content: string;
  headings?: { title: string }[];
  [field: string]: unknown;
}

/** What searching needs of search-index.json. */
export interface Index {
  config: {
    fuseOptions?: IFuseOptions<unknown>;
    contentFields?: string[];
    /** The site's root, as seen from the index. */
    root?: string;
    /** The file of each language, if they have their own. */
    languages?: Record<string, string>;
  };
  entries: Entry[];
}

async function fetchIndex(url: URL): Promise<Index> {
  const response = await fetch(url);
  if (!response.ok) throw new Error(`${url} answered with status ${response.status}.`);
  return response.json();
}

/** The entries for a language, with URLs that hold under any sub-path. A language without pages gets all. */
export async function loadIndex(address: string, language: string): Promise<Index> {
  const lang = language.toLowerCase();
  const { config, entries: shared } = await fetchIndex(new URL(address));
  const files = new Map(Object.entries(config.languages ?? {}));
  const wanted = [...files].filter(([code]) => code === lang || !files.has(lang));
  const parts = await Promise.all(wanted.map(([, file]) => fetchIndex(new URL(file, address))));
  const all = shared.concat(...parts.map(({ entries }) => entries));
  const isOwn = (entry: Entry): boolean => entry.lang?.toLowerCase() === lang;
  const entries = all.some(isOwn) ? all.filter((entry) => !entry.lang || isOwn(entry)) : all;
  const root = new URL(config.root ?? './', address).href;
  for (const entry of entries) entry.url = root + entry.url.replace(/^\//, '');
  return { config, entries };
}
