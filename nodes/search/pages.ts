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

export function isSearched(file: File, { ignore }: PageSettings): boolean {
  const ignored = matcher(ignore);
  if (ignored(file.path) || ignored(file.source) || NOT_FOUND.test(file.path) || !file.isText) return false;
  const { meta } = file;
  return meta.search !== false && !isPrivate(meta) && !isCopy(meta);
}

export const readPage = (html: string, excludeSelectors: readonly string[] = []): Reading =>
  readTags(html, excludeSelectors) ?? readDocument(html, excludeSelectors);
