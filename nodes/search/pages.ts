/** Which pages are searched, and how one is read. */
import { type File, matcher, type Pattern } from 'brocsmith';
import { isCopy } from '../shared/site/marks.js';
import { NOT_FOUND } from '../shared/site/pages.js';
import { isPrivate } from '../shared/site/switches.js';
import type { Reading } from './page-text.js';
import { readDocument } from './read-document.js';
import { readTags } from './read-tags.js';

export interface PageSettings {
  ignore: Pattern;
  excludeSelectors: readonly string[];
}

const ignoring = new WeakMap<PageSettings, (path: string) => boolean>();

export function isSearched(file: File, settings: PageSettings): boolean {
  const ignored = ignoring.get(settings) ?? matcher(settings.ignore);
  ignoring.set(settings, ignored);
  if (ignored(file.path) || ignored(file.source) || NOT_FOUND.test(file.path) || !file.isText) return false;
  const { meta } = file;
  return meta.search !== false && !isPrivate(meta) && !isCopy(meta);
}

/** A page is indexed straight after its headings got their ids, on the same thread. One reading serves for both. */
let last: { html: string; selectors: string; reading: Reading } | undefined;

export function keepReading(html: string, excludeSelectors: readonly string[], reading: Reading): void {
  last = { html, selectors: excludeSelectors.join('\n'), reading };
}

export function readPage(html: string, excludeSelectors: readonly string[] = []): Reading {
  if (last?.html === html && last.selectors === excludeSelectors.join('\n')) return last.reading;
  return readTags(html, excludeSelectors) ?? readDocument(html, excludeSelectors);
}
