import { formatDate } from '../kit.js';
import { empty, leaf, parent, XML_DECLARATION } from '../shared/text/xml.js';

export interface Person {
  name: string;
  email?: string;
  url?: string;
}

export interface Picture {
  url: string;
  type: string | undefined;
}

/** One page in a feed. All URLs are absolute, those within `summary` and `content` too. */
export interface Entry {
  url: string;
  title: string;
  summary: string;
  content: string | undefined;
  published: Date | undefined;
  updated: Date | undefined;
  authors: Person[];
  tags: string[];
  image: Picture | undefined;
}

export interface Channel {
  url: string;
  home: string;
  title: string;
  description: string | undefined;
  lang: string | undefined;
  authors: Person[];
  updated: Date | undefined;
  entries: Entry[];
  timeZone: string;
}

const ATOM = 'http://www.w3.org/2005/Atom';
const MEDIA = 'http://search.yahoo.com/mrss/';

/** Prints dates so that they name the day that the pages show. */
const stamping =
  (format: 'iso' | 'rfc822', timeZone: string) =>
  (date: Date | undefined): string | undefined =>
    date && formatDate(date, format, { timeZone });

function rss({ url, home, title, description, lang, authors, updated, entries, timeZone }: Channel): string {
  const stamp = stamping('rfc822', timeZone);
  const editor = authors.find(({ email }) => email);
  const items = entries.map((entry) =>
    parent('item', [
      leaf('title', entry.title),
      leaf('link', entry.url),
      leaf('guid', entry.url, { isPermaLink: 'true' }),
      leaf('pubDate', stamp(entry.published ?? entry.updated)),
      ...(entry.authors.length > 0 ? entry.authors : authors).map(({ name }) => leaf('dc:creator', name)),
      ...entry.tags.map((tag) => leaf('category', tag)),
      entry.image ? empty('media:content', { ...entry.image, medium: 'image' }) : '',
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
    leaf('lastBuildDate', stamp(updated)),
    ...items,
  ]);
  const attributes = {
    version: '2.0',
    'xmlns:atom': ATOM,
    'xmlns:content': 'http://purl.org/rss/1.0/modules/content/',
    'xmlns:dc': 'http://purl.org/dc/elements/1.1/',
    'xmlns:media': entries.some(({ image }) => image) ? MEDIA : undefined,
  };
  return `${XML_DECLARATION}\n${parent('rss', [channel], attributes)}\n`;
}

function atom({
  url,
  home,
  title,
  description,
  lang,
  authors,
  updated = new Date(0),
  entries,
  timeZone,
}: Channel): string {
  const stamp = stamping('iso', timeZone);
  const person = (author: Person): string =>
    parent('author', [leaf('name', author.name), leaf('email', author.email), leaf('uri', author.url)]);
  const children = [
    leaf('title', title),
    leaf('subtitle', description),
    leaf('id', url),
    empty('link', { href: home }),
    empty('link', { href: url, rel: 'self', type: 'application/atom+xml' }),
    // Atom demands a date and an author, whether or not the site has them.
    leaf('updated', stamp(updated)),
    ...(authors.length > 0 ? authors : [{ name: title }]).map(person),
    ...entries.map((entry) =>
      parent('entry', [
        leaf('title', entry.title),
        leaf('id', entry.url),
        empty('link', { href: entry.url }),
        entry.image ? empty('link', { href: entry.image.url, rel: 'enclosure', type: entry.image.type }) : '',
        leaf('published', stamp(entry.published)),
        leaf('updated', stamp(entry.updated ?? new Date(0))),
        ...entry.authors.map(person),
        ...entry.tags.map((term) => empty('category', { term })),
        leaf('summary', entry.summary, { type: 'html' }),
        leaf('content', entry.content, { type: 'html' }),
      ]),
    ),
  ];
  return `${XML_DECLARATION}\n${parent('feed', children, { xmlns: ATOM, 'xml:lang': lang })}\n`;
}

function json({ url, home, title, description, lang, authors, entries, timeZone }: Channel): string {
  const stamp = stamping('iso', timeZone);
  const unlessEmpty = <Item>(list: Item[]): Item[] | undefined => (list.length > 0 ? list : undefined);
  const people = (list: Person[]): object[] | undefined =>
    unlessEmpty(list.map(({ name, email, url }) => ({ name, url: url ?? (email && `mailto:${email}`) })));
  const items = entries.map((entry) => ({
    id: entry.url,
    url: entry.url,
    title: entry.title,
    content_html: entry.content ?? entry.summary,
    image: entry.image?.url,
    date_published: stamp(entry.published),
    date_modified: stamp(entry.updated),
    authors: people(entry.authors),
    tags: unlessEmpty(entry.tags),
  }));
  const version = 'https://jsonfeed.org/version/1.1';
  const about = { version, title, description, home_page_url: home, feed_url: url, language: lang };
  return `${JSON.stringify({ ...about, authors: people(authors), items }, null, 2)}\n`;
}

export const FORMATS = { rss, atom, json };
