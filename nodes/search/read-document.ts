/** Reads a page from its document, which takes any HTML and any selector. */
import { BuildError } from 'brocsmith';
import { htmlparser2, lazily } from '../shared/libraries/lazily.js';
import { PageText, type Reading } from './page-text.js';

type Root = ReturnType<ReturnType<typeof htmlparser2>['parseDocument']>;
type Child = Root['children'][number];

/** The selectors of cheerio, which include `:first` and `:eq()`, without its 8 MB of parsers and network code. */
const cheerioSelect = lazily<{ select(selector: string, within: Root): unknown[] }>('cheerio-select');

function excludedBy(root: Root, selectors: readonly string[]): Set<unknown> {
  try {
    return new Set(selectors.length > 0 ? cheerioSelect().select(selectors.join(','), root) : []);
  } catch (cause) {
    const reason = `"excludeSelectors" must be CSS selectors, and ${JSON.stringify(selectors)} are not: ${(cause as Error).message}`;
    throw new BuildError(reason, { cause });
  }
}

export function readDocument(html: string, excludeSelectors: readonly string[]): Reading {
  const root = htmlparser2().parseDocument(html, { withStartIndices: true });
  const excluded = excludedBy(root, excludeSelectors);
  const page = new PageText();
  // A stack of our own, since that of calls is too small for deep HTML.
  const pending: (Child | 'close')[] = root.children.toReversed();
  for (let node = pending.pop(); node !== undefined; node = pending.pop()) {
    if (node === 'close') page.close();
    else if (node.nodeType === 3) page.text(node.data);
    else if ('attribs' in node) {
      const { name, attribs, startIndex, children } = node;
      const start = Number(startIndex);
      page.open({ name, start, attribute: (key) => attribs[key] }, excluded.has(node));
      pending.push('close');
      for (const child of children.toReversed()) pending.push(child);
    }
  }
  return page.end();
}
