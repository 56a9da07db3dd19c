/** The first step of `checkLinks`, which worker threads can do: what one file links to, and what can be linked in it. */
import type { File, FileChange } from 'brocsmith';
import { decodeAttribute, HtmlReader, isExternal, scanHtml } from '../kit.js';
import { isPage, scanCss } from '../shared/html/index.js';
import { htmlparser2 } from '../shared/libraries/lazily.js';
import { textToSearch } from '../shared/text/to-search.js';

export interface Survey {
  urls: string[];
  /** The ids that several elements have. */
  repeats?: string[];
  base?: string;
}

const urlsInHtml = (html: string): string[] => scanHtml(html).references.map(({ url }) => url);

const XML_URL = /^(link|loc|image:loc)$/;
const XML_HTML = /^(description|summary|content|content:encoded)$/;

function urlsInXml(xml: string): string[] {
  const urls: string[] = [];
  if (!/<(rss|feed|urlset|sitemapindex)[\s>]/.test(xml)) return urls;
  // Without comments and CDATA, a sitemap needs no parser, and it may have 50,000 URLs.
  if (/^(<\?xml[^>]*>)?\s*<urlset/.test(xml) && !xml.includes('<!')) {
    for (const [, loc, href] of xml.matchAll(/<(?:image:)?loc>([^<]*)|\shref=("[^"<]*"|'[^'<]*')/g))
      urls.push(decodeAttribute(loc ?? href?.slice(1, -1) ?? '').trim());
    return urls.filter(Boolean);
  }
  let text = '';
  const handler: Partial<import('htmlparser2').Handler> = {
    onopentag(name, { href, url }) {
      text = '';
      const given = name === 'enclosure' ? url : href;
      if (given) urls.push(given);
    },
    ontext(part) {
      text += part;
    },
    onclosetag(name) {
      if (XML_URL.test(name) && text.trim() !== '') urls.push(text.trim());
      else if (XML_HTML.test(name)) for (const url of urlsInHtml(text)) urls.push(url);
      text = '';
    },
  };
  new (htmlparser2().Parser)(handler, { xmlMode: true }).end(xml);
  return urls;
}

function urlsInJsonFeed(json: string): string[] {
  const urls: string[] = [];
  if (!/"version"\s*:\s*"https:\\?\/\\?\/jsonfeed\.org/.test(json)) return urls;
  try {
    JSON.parse(json, (key, value) => {
      if (typeof value === 'string' && /^((home_page_|feed_|next_)?url|image|icon)$/.test(key)) urls.push(value);
      if (typeof value === 'string' && key === 'content_html') for (const url of urlsInHtml(value)) urls.push(url);
      return value;
    });
  } catch {
    // What is not JSON is no feed, and has no links.
  }
  return urls;
}

/** Those within a <template> are not in the page until a script puts them there. */
function repeatedIds(html: string): string[] {
  const [seen, repeats] = [new Set<string>(), new Set<string>()];
  const reader = new HtmlReader(html);
  let templates = 0;
  for (let token = reader.next(); token !== undefined; token = reader.next()) {
    const id = token === 'open' && templates === 0 ? reader.attribute('id') : undefined;
    if (id) (seen.has(id) ? repeats : seen).add(id);
    if (reader.name === 'template')
      templates = Math.max(0, templates + Number(token === 'open') - Number(token === 'close'));
  }
  return [...repeats];
}

function urlsIn(file: File): string[] {
  const [path, text] = [file.path, textToSearch(file)];
  if (/\.json$/i.test(path)) return urlsInJsonFeed(text);
  return /\.css$/i.test(path) ? scanCss(text).map(({ url }) => url) : urlsInXml(text);
}

interface Options {
  /** The site's own: links to any other are none of its business. */
  host: string | undefined;
  duplicateIds: boolean;
}

/** Puts a file's survey in place of its text, or nothing if it has none. A page's ids are apart, for those who link to it. */
export default function survey(file: File, { host, duplicateIds }: Options): FileChange {
  // Any other JSON may be a feed. The search index says that it is none, as it is large and changes with every edit.
  const isData = /\.json$/i.test(file.path) && file.meta.checkLinks === false;
  if (isData || !file.isText) return { text: '' };
  const own = (urls: string[]): string[] => [
    ...new Set(urls.filter((url) => !isExternal(url) || (host !== undefined && url.toLowerCase().includes(host)))),
  ];
  if (!isPage(file.path)) return { text: JSON.stringify({ urls: own(urlsIn(file)) } satisfies Survey) };
  const { references, ids, names, base } = scanHtml(file.text);
  const known = new Set(ids);
  const isSettled = (url: string): boolean => base === undefined && url.startsWith('#') && known.has(url.slice(1));
  const urls = own(references.filter(({ tag, url }) => tag !== 'base' && !isSettled(url)).map(({ url }) => url));
  const repeats = duplicateIds && known.size < ids.length ? repeatedIds(file.text) : undefined;
  return {
    text: JSON.stringify({ urls, repeats, base } satisfies Survey),
    meta: { 'checkLinks:ids': JSON.stringify([...known, ...names]) },
  };
}
