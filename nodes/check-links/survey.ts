/** What one file links to. */
import { matcher, type TreeReader } from 'brocsmith';
import { decodeAttribute, HtmlReader, isExternal, scanHtml } from '../kit.js';
import { isPage, scanCss } from '../shared/html/index.js';
import { htmlparser2 } from '../shared/libraries/lazily.js';
import { textToSearchIn } from '../shared/text/to-search.js';

export const LINKING = '**/*.{html,htm,css,xml,rss,atom,json}';
const isLinking = matcher(LINKING);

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

function urlsIn(path: string, text: string): string[] {
  if (/\.json$/i.test(path)) return urlsInJsonFeed(text);
  return /\.css$/i.test(path) ? scanCss(text).map(({ url }) => url) : urlsInXml(text);
}

interface Options {
  /** The site's own: links to any other are none of its business. */
  host: string | undefined;
  duplicateIds?: boolean;
}

/** Nothing for a file that can have no links. */
export function survey(tree: TreeReader, path: string, { host, duplicateIds }: Options): Survey | undefined {
  const isHtml = isPage(path);
  // Any other JSON may be a feed. The search index says that it is none, as it is large and changes with every edit.
  const isData = !isHtml && (!isLinking(path) || (/\.json$/i.test(path) && tree.meta[path]?.checkLinks === false));
  if (isData || !tree.isText(path)) return undefined;
  const text = textToSearchIn(tree, path);
  const isOwn = (url: string): boolean => !isExternal(url) || (host !== undefined && url.toLowerCase().includes(host));
  if (!isHtml) return { urls: [...new Set(urlsIn(path, text).filter(isOwn))] };
  const { references, ids, base } = scanHtml(text);
  const [known, urls] = [new Set(ids), new Set<string>()];
  for (const { tag, url } of references) {
    const isSettled = base === undefined && url[0] === '#' && known.has(url.slice(1));
    if (tag !== 'base' && !isSettled && isOwn(url)) urls.add(url);
  }
  const repeats = duplicateIds && known.size < ids.length ? repeatedIds(text) : undefined;
  return { urls: [...urls], repeats, base };
}
