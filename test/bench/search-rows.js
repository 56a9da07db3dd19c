import { join } from 'node:path';
import { compare, note, time } from './report.js';
import { searchBenchmark } from './search.js';
import { realPages } from './search-shards.js';

async function wholeIndex(folder) {
  const { pages, phraseQuery, wordQuery, hits, typing, bytesPer1000Pages, gzipBytesPer1000Pages } =
    await searchBenchmark({ folder });
  compare(`Search for a phrase in ${pages} pages`, phraseQuery.ms, 'plain Fuse.js', phraseQuery.fuseMs, 0.1);
  compare('Search for a word', wordQuery.ms, 'plain Fuse.js', wordQuery.fuseMs, 0.1);
  note('Phrases whose post is in the first three results', `${hits} of 20`);
  if (typing) note('Longest pause of the page while typing', time(typing.longestBlockMs));
  note(
    'Search index per 1,000 pages',
    `${(bytesPer1000Pages / 1e6).toFixed(1)} MB, ${(gzipBytesPer1000Pages / 1e6).toFixed(1)} MB gzipped`,
  );
}

export async function searchInBlog(tools, settings) {
  if (settings.pages === undefined) return note('Search in a real blog', 'needs --pages');
  await realPages(tools, 'real blog', settings.pages, settings);
  await wholeIndex(settings.pages);
}

export const searchInManual = (tools, settings) =>
  realPages(tools, 'manual', join(settings.checkout, 'docs'), settings);
