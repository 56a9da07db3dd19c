import { BuildError, type Page } from 'brocsmith';
import { isRecord, valueAt } from '../shared/reading/key-path.js';
import { textOf } from '../shared/site/pages.js';
import { urlSlug } from '../shared/site/url-slug.js';
import { compareText } from '../shared/text/order.js';

/** All spellings that have one slug, with the pages that use any. */
export interface Term {
  slug: string;
  name: string;
  pages: Page[];
}

/** The terms under a page's key: a list, or text with commas. A record, as a CMS gives, counts by its name or title. */
export function termNamesOf(page: Page, key: string): string[] {
  const value = valueAt(page, key);
  if (value === undefined || value === null || value === false) return [];
  const items: unknown[] = typeof value === 'string' ? value.split(',') : [value].flat();
  return items.flatMap((item) => {
    const name = textOf(isRecord(item) ? (item.name ?? item.title) : item);
    if (name !== undefined || item === null || typeof item === 'string') return name ?? [];
    throw new BuildError(`"${key}" must be a list of names, or names with commas between them.`, {
      path: page.file.path,
      key,
    });
  });
}

/** The commonest spelling; of equally common ones the first in code order, which prefers capitals. */
function usualSpelling(counts: ReadonlyMap<string, number>): string {
  return [...counts].reduce((best, next) =>
    next[1] > best[1] || (next[1] === best[1] && next[0] < best[0]) ? next : best,
  )[0];
}

/** Groups pages, in their order, by term. Gives the terms sorted by slug, and each page's own in the order it wrote. */
export function groupByTerm(names: ReadonlyMap<Page, string[]>, key: string): [Term[], Map<Page, Term[]>] {
  const bySlug = new Map<string, Term & { spellings: Map<string, number> }>();
  const slugs = new Map<string, string>();
  const byPage = new Map<Page, Term[]>();
  for (const [page, written] of names) {
    const own = new Set<Term>();
    for (const name of written) {
      const short = slugs.get(name) ?? urlSlug(name);
      slugs.set(name, short);
      if (short === '') {
        const reason = `The term "${name}" has no letter or digit to make its URL from.`;
        throw new BuildError(reason, { path: page.file.path, key });
      }
      const term = bySlug.get(short) ?? { slug: short, name, pages: [] as Page[], spellings: new Map() };
      bySlug.set(short, term);
      term.spellings.set(name, (term.spellings.get(name) ?? 0) + 1);
      if (!own.has(term)) term.pages.push(page);
      own.add(term);
    }
    byPage.set(page, [...own]);
  }
  for (const term of bySlug.values()) term.name = usualSpelling(term.spellings);
  return [[...bySlug.values()].sort((a, b) => compareText(a.slug, b.slug)), byPage];
}
