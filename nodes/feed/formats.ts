import { empty, leaf, parent, XML_DECLARATION } from '../text/xml.js';

export interface Author {
  name: string;
  email?: string;
  url?: string;
}

/** One page in a feed. All URLs are absolute, those within `summary` and `content` too. */
export interface Entry {
  url: string;
  title: string;
  summary: string;
  content: string | undefined;
  published: Date | undefined;
  updated: Date | undefined;
  authors: Author[];
  tags: string[];
}

export interface Channel {
  url: string;
  home: string;
  title: string;
  description: string | undefined;
  lang: string | undefined;
  authors: Author[];
  updated: Date | undefined;
  entries: Entry[];
}

const ATOM = 'http://www.w3.org/2005/Atom';

function rss({ url, home, title, description, lang, authors, updated, entries }: Channel): string {
  const editor = authors.find(({ email }) => email);
  const items = entries.map((entry) =>
    parent('item', [
      leaf('title', entry.title),
      leaf('link', entry.url),
      leaf('guid', entry.url, { isPermaLink: 'true' }),
      leaf('pubDate', (entry.published ?? entry.updated)?.toUTCString()),
      ...(entry.authors.length > 0 ? entry.authors : authors).map(({ name }) => leaf('dc:creator', name)),
      ...entry.tags.map((tag) => leaf('category', tag)),
      leaf('description', entry.summary),
      leaf('content:encoded', entry.content),
    ]),
  );
  const channel = parent('channel', [
    leaf('title', title),
    leaf('link', home),
    leaf('description', description ?? title),
    empty('atom:link', { href: url, rel: 'self', type: 'application/rss+xml' }),
    leaf('language', lang),
    leaf('managingEditor', editor && `${editor.email} (${editor.name})`),
    leaf('lastBuildDate', updated?.toUTCString()),
    ...items,
  ]);
  const attributes = {
    version: '2.0',
    'xmlns:atom': ATOM,
    'xmlns:content': 'http://purl.org/rss/1.0/modules/content/',
    'xmlns:dc': 'http://purl.org/dc/elements/1.1/',
  };
  return `${XML_DECLARATION}\n${parent('rss', [channel], attributes)}\n`;
}

function atom({ url, home, title, description, lang, authors, updated = new Date(0), entries }: Channel): string {
  const person = (author: Author): string =>
    parent('author', [leaf('name', author.name), leaf('email', author.email), leaf('uri', author.url)]);
  const children = [
    leaf('title', title),
    leaf('subtitle', description),
    leaf('id', url),
    empty('link', { href: home }),
    empty('link', { href: url, rel: 'self', type: 'application/atom+xml' }),
    // Atom demands a date and an author, whether or not the site has them.
    leaf('updated', updated.toISOString()),
    ...(authors.length > 0 ? authors : [{ name: title }]).map(person),
    ...entries.map((entry) =>
      parent('entry', [
        leaf('title', entry.title),
        leaf('id', entry.url),
        empty('link', { href: entry.url }),
        leaf('published', entry.published?.toISOString()),
        leaf('updated', (entry.updated ?? new Date(0)).toISOString()),
        ...entry.authors.map(person),
        ...entry.tags.map((term) => empty('category', { term })),
        leaf('summary', entry.summary, { type: 'html' }),
        leaf('content', entry.content, { type: 'html' }),
      ]),
    ),
  ];
  return `${XML_DECLARATION}\n${parent('feed', children, { xmlns: ATOM, 'xml:lang': lang })}\n`;
}

function json({ url, home, title, description, lang, authors, entries }: Channel): string {
  const unlessEmpty = <Item>(list: Item[]): Item[] | undefined => (list.length > 0 ? list : undefined);
  const people = (list: Author[]): object[] | undefined =>
    unlessEmpty(list.map(({ name, email, url }) => ({ name, url: url ?? (email && `mailto:${email}`) })));
  const items = entries.map((entry) => ({
    id: entry.url,
    url: entry.url,
    title: entry.title,
    content_html: entry.content ?? entry.summary,
    date_published: entry.published,
    date_modified: entry.updated,
    authors: people(entry.authors),
    tags: unlessEmpty(entry.tags),
  }));
  const version = 'https://jsonfeed.org/version/1.1';
  const about = { version, title, description, home_page_url: home, feed_url: url, language: lang };
  return `${JSON.stringify({ ...about, authors: people(authors), items }, null, 2)}\n`;
}

export const FORMATS = { rss, atom, json };
