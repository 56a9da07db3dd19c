/** A list may print the whole body of other pages, whose relative URLs start at those pages. */
import type { Context, Page } from 'brocsmith';
import { isPage, type Reference, scanHtml } from '../html/index.js';

interface Use {
  page: Page;
  body: string;
  /** Where the URL stands in `body`. */
  start: number;
}

function usesByUrl(ctx: Context): Map<string, Use[]> {
  const uses = new Map<string, Use[]>();
  for (const path of ctx.having('collection').filter(isPage)) {
    const page = ctx.page(path) as Page;
    const body = page.contents.trim();
    for (const { url, start } of scanHtml(body).references) {
      if (!uses.has(url)) uses.set(url, []);
      uses.get(url)?.push({ page, body, start });
    }
  }
  return uses;
}

/**
 * The member of a collection whose body holds `reference`, where `html` prints that body. It reads the bodies of all
 * members, so ask only of a URL that leads nowhere.
 */
export function authorOf(ctx: Context, html: string, reference: Reference): Page | undefined {
  const uses = ctx.memo('URLs in bodies', () => usesByUrl(ctx)).get(reference.url) ?? [];
  const [first, second] = uses.filter(({ body, start }) => html.startsWith(body, reference.start - start));
  return second ? undefined : first?.page;
}
