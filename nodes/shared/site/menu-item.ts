import { BuildError, type Data, linkTo, type Page } from 'brocsmith';
import { isRecord } from '../reading/key-path.js';
import { asStem, stemOf, textOf } from './pages.js';

/** A page in a menu or a breadcrumb trail. `label` repeats `title` for templates that expect it. */
export interface Item {
  title: string;
  label: string;
  url: string;
  children?: Item[];
}

/** What a page says under `navigation`. `false` is short for `navExclude`. */
export function navigationOf(page: Page): Data {
  const navigation = page.navigation ?? {};
  if (typeof navigation === 'boolean') return { navExclude: !navigation };
  if (isRecord(navigation)) return navigation;
  throw new BuildError('"navigation" must be true, false or { navLabel, navIndex, navExclude }.', {
    path: page.file.path,
    key: 'navigation',
  });
}

/** The stem of the home page of a page's language. */
export const homeOf = (page: Page): string => asStem(textOf(page.localePrefix) ?? '');

/** The stems above `stem`, nearest first, down to but without `home`. */
export function stemsAbove(stem: string, home: string): string[] {
  const parts = stem.split('/');
  const stems = parts.slice(1).map((_, index) => parts.slice(0, parts.length - 1 - index).join('/'));
  return stems.filter((each) => each !== home);
}

export function itemFor(page: Page, children?: Item[], label?: string): Item {
  const stem = stemOf(page.file.path);
  const name = stem === homeOf(page) ? 'Home' : stem.slice(stem.lastIndexOf('/') + 1);
  const title = label ?? textOf(navigationOf(page).navLabel) ?? textOf(page.title) ?? name;
  return linkTo(page, { title, label: title, ...(children && { children }) });
}
