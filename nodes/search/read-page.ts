import { BuildError } from 'brocsmith';
import { type CheerioAPI, load } from 'cheerio/slim';
import { HeadingIds } from '../text/slug.js';
import type { Anchor } from './anchors.js';

type Root = NonNullable<ReturnType<CheerioAPI['root']>[0]>;
type Child = Root['children'][number];
type Element = Extract<Child, { attribs: unknown }>;

export interface Heading {
  level: string;
  id: string;
  title: string;
}

/** What a reader sees of a page. */
export interface Reading {
  content: string;
  headings: Heading[];
  /** The ids that were made up for headings without one. */
  anchors: Anchor[];
  title: string | undefined;
  description: string | undefined;
  lang: string | undefined;
  /** The page only sends its visitor elsewhere. */
  redirects: boolean;
}

const names = (list: string): Set<string> => new Set(list.split(' '));
const UNSEEN = names('head title script style template noscript svg iframe textarea select rp');
/** A word may run through these. Any other element ends it. */
const INLINE = names(
  'a abbr b bdi bdo cite code data del dfn em font i ins kbd mark q ruby s samp small span strong sub sup time tt u var wbr',
);

const tidy = (text: string): string => text.replace(/\s{2,}|[^\S ]/g, ' ').trim();

/** `load` defines a class each time, which takes as long as parsing a page, so one `$` parses them all. */
const $ = load('', { xml: { xmlMode: false, withStartIndices: true } });
/** Without a tag in it, `$` would take a text for a selector. */
const LEAD_IN = '<!---->';

function excludedBy(root: Root, selectors: readonly string[]): Set<unknown> {
  const find = (selector: string): unknown[] => $(root).find(selector).toArray();
  try {
    return new Set(selectors.length > 0 ? find(selectors.join(',')) : []);
  } catch (cause) {
    const reason = `"excludeSelectors" must be CSS selectors, and ${JSON.stringify(selectors)} are not: ${(cause as Error).message}`;
    throw new BuildError(reason, { cause });
  }
}

/** Parses a page, or a piece of one, and reads it in one walk. */
export function readPage(html: string, excludeSelectors: readonly string[] = []): Reading {
  const root = $(LEAD_IN + html)[0]?.parent as Root;
  const excluded = excludedBy(root, excludeSelectors);
  const reading = { redirects: false } as Reading;
  const ids: string[] = [];
  const found: [element: Element, title: string][] = [];
  const parts: string[] = [];

  const note = ({ name, attribs, children, parent }: Element): void => {
    if (attribs.id) ids.push(attribs.id);
    if (name === 'html') reading.lang ??= attribs.lang || undefined;
    else if (name === 'title' && (parent as Element | null)?.name !== 'svg') reading.title ??= tidy($.text(children));
    else if (name === 'meta' && attribs.name?.toLowerCase() === 'description') reading.description ??= attribs.content;
    else if (name === 'meta' && attribs['http-equiv']?.toLowerCase() === 'refresh')
      reading.redirects ||= /^\s*0\s*[;,]\s*\S/.test(attribs.content ?? '');
  };
  const walk = (nodes: readonly Child[], seen: boolean): void => {
    for (const node of nodes) {
      if (node.nodeType === 3 && seen) parts.push(node.data);
      if (!('attribs' in node)) continue;
      note(node);
      const { hidden } = node.attribs;
      const shown =
        seen && !UNSEEN.has(node.name) && !excluded.has(node) && (hidden ?? 'until-found') === 'until-found';
      const gap = seen && !INLINE.has(node.name) ? ' ' : '';
      const start = parts.push(gap);
      walk(node.children, shown);
      if (shown && /^h[1-6]$/.test(node.name)) found.push([node, tidy(parts.slice(start).join(''))]);
      parts.push(gap);
    }
  };
  walk(root.children, true);

  const fresh = new HeadingIds(ids);
  const anchors: Anchor[] = [];
  const headings = found
    .filter(([, title]) => title !== '')
    .sort(([a], [b]) => Number(a.startIndex) - Number(b.startIndex))
    .map(([{ name, attribs, startIndex }, title]) => {
      const id = attribs.id || fresh.next(title);
      if (!attribs.id) anchors.push([Number(startIndex) - LEAD_IN.length + '<h1'.length, id]);
      return { level: name, id, title };
    });
  return { ...reading, content: tidy(parts.join('')), headings, anchors };
}
