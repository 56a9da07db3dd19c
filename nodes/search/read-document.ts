/** Reads a page from its document, which takes any HTML and any selector. */
import { BuildError } from 'brocsmith';
import type { CheerioAPI } from 'cheerio/slim';
import { lazily } from '../shared/libraries/lazily.js';
import { PageText, type Reading } from './page-text.js';

type Root = NonNullable<ReturnType<CheerioAPI['root']>[0]>;
type Child = Root['children'][number];

const cheerio = lazily<typeof import('cheerio/slim')>('cheerio/slim');
/** `load` defines a class each time, which takes as long as parsing a page, so one parses them all. */
let parser: CheerioAPI | undefined;
/** Without a tag in it, cheerio would take a text for a selector. */
const LEAD_IN = '<!---->';

function excludedBy($: CheerioAPI, root: Root, selectors: readonly string[]): Set<unknown> {
  try {
    return new Set(selectors.length > 0 ? $(root).find(selectors.join(',')).toArray() : []);
  } catch (cause) {
    const reason = `"excludeSelectors" must be CSS selectors, and ${JSON.stringify(selectors)} are not: ${(cause as Error).message}`;
    throw new BuildError(reason, { cause });
  }
}

export function readDocument(html: string, excludeSelectors: readonly string[]): Reading {
  parser ??= cheerio().load('', { xml: { xmlMode: false, withStartIndices: true } });
  const root = parser(LEAD_IN + html)[0]?.parent as Root;
  const excluded = excludedBy(parser, root, excludeSelectors);
  const page = new PageText();
  // A stack of our own, since that of calls is too small for deep HTML.
  const pending: (Child | 'close')[] = root.children.toReversed();
  for (let node = pending.pop(); node !== undefined; node = pending.pop()) {
    if (node === 'close') page.close();
    else if (node.nodeType === 3) page.text(node.data);
    else if ('attribs' in node) {
      const { name, attribs, startIndex, children } = node;
      const start = Number(startIndex) - LEAD_IN.length;
      page.open({ name, start, attribute: (key) => attribs[key] }, excluded.has(node));
      pending.push('close');
      for (const child of children.toReversed()) pending.push(child);
    }
  }
  return page.end();
}
