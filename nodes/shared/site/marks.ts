/**
 * What nodes tell each other about a page. Each key has a colon in it, so that no key of an author's own, such as
 * `copyOf` or `redirectTo`, is taken for one.
 */
import type { Data, Page } from 'brocsmith';
import { isRecord } from '../reading/key-path.js';

/** On a copy: the page, or the path of the image, that it was made of. */
export const COPY_OF = 'copy:of';
/** On a page that `redirects` wrote: the page that it leads to. */
export const REDIRECT_TO = 'redirects:to';
/** True on each page of a list from `paginate` or `tags`. */
export const IS_LIST = 'series:page';
/** True on a page that `i18n` put in the place of a missing translation. */
export const IS_STAND_IN = 'i18n:standIn';
/** The names of the templates and components that a node has rendered into the page, whose tags are gone by now. */
export const INCLUDED = 'page:included';
/** True on the file that crawlers are to be told of. */
export const IS_SITEMAP = 'sitemap:root';

/** The keys for a copy of `page`. Templates see the page as `copyOf`, unless its author uses that name. */
export const asCopyOf = (page: Page): Data => ({ [COPY_OF]: page, copyOf: page.copyOf ?? page });

/** It looks at the key alone, since a task on a worker thread does not see the page that is its value. */
export const isCopy = (meta: Readonly<Data> | undefined): boolean => meta !== undefined && COPY_OF in meta;

/** Asking for `pageNumber` first lets the check of the order see a node that comes before the lists are made. */
export const isList = (page: Readonly<Data>): boolean => page.pageNumber !== undefined && page[IS_LIST] === true;

/** The translations that a page lists. An author's own `alternates` may be anything else. */
export function translationsOf({ alternates }: Readonly<Data>): { code: string; label: string; url: string }[] {
  const isTranslation = (each: unknown): boolean => isRecord(each) && typeof each.code === 'string' && 'url' in each;
  return Array.isArray(alternates) ? alternates.filter(isTranslation) : [];
}
