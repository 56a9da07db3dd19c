/** Reads a page for the index. It changes no file. */
import { type Data, type File, type FileResult, urlOf } from 'brocsmith';
import { type Entry, repeatsText } from '../../components/partials/search/fields.js';
import { firstStarts, isAmbiguous } from '../../components/partials/search/heading-starts.js';
import { valueAt } from '../shared/reading/key-path.js';
import { namesIn, textOf } from '../shared/site/pages.js';
import type { Key, Tally } from './index-file.js';
import type { Reading } from './page-text.js';
import { isSearched, type PageSettings, readPage } from './pages.js';
import type { BucketKey } from './shards/buckets.js';
import { packEntry } from './shards/index.js';
import { bucketOf } from './shards/numbers.js';

interface Settings extends PageSettings {
  contentFields: readonly string[];
  filters: readonly string[];
  perLanguage: boolean;
  shards: boolean;
  /** Whether `content` is among the fields that are searched. */
  searchesText: boolean;
}

const EXCERPT_LENGTH = 200;
/** In scripts that are written without spaces, each character counts as a word. */
const UNSPACED = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}]/gu;

function countWords(text: string): number {
  const spaced = /[\u2e80-\uffff]/.test(text) ? text.replace(UNSPACED, ' $& ').replace(/ +/g, ' ').trim() : text;
  let count = spaced === '' ? 0 : 1;
  for (let at = spaced.indexOf(' '); at >= 0; at = spaced.indexOf(' ', at + 1)) count++;
  return count;
}

function opening(text: string): string {
  if (text.length <= EXCERPT_LENGTH) return text;
  const space = text.lastIndexOf(' ', EXCERPT_LENGTH);
  return `${text.slice(0, space > EXCERPT_LENGTH / 2 ? space : EXCERPT_LENGTH).replace(/[\ud800-\udbff]$/, '')}…`;
}

/** A field such as a summary may be Markdown or HTML, in which a comment is a note that no reader sees. */
const withoutComments = (_key: string, value: unknown): unknown =>
  typeof value === 'string' ? value.replace(/<!--(?:-?>|.*?(?:--!?>|$))/gs, '') : value;

/** The first folder that holds a page, after that of its language. A page that is a folder is not in it. */
function sectionOf(path: string, lang = ''): string | undefined {
  const folders = path
    .replace(/\/index\.html?$/i, '')
    .split('/')
    .slice(0, -1);
  return folders[Number(folders[0]?.toLowerCase() === lang.toLowerCase())];
}

function valuesOf(filter: string, file: File, lang: string | undefined): string[] {
  const value = valueAt(file.meta, filter) ?? (filter === 'section' ? sectionOf(file.path, lang) : undefined);
  // Only tags are written as a list in one text. Elsewhere a comma belongs to the value, as in "Salt, fat and heat".
  const values = namesIn(filter === 'tags' ? value : [value].flat());
  return [...new Set(values.map((each) => each.normalize().replace(/\s+/g, ' ')))];
}

/** What a page adds to the file that says where headings stand: a member, or the empty text if it only needs the file. */
function startsMember(url: string, page: Reading): string | undefined {
  if (!isAmbiguous(page)) return undefined;
  return String(firstStarts(page)) === String(page.starts) ? '' : `${JSON.stringify(url)}:[${page.starts}]`;
}

/** The `contentFields` of a page. Those that every entry has are apart from the others. */
function frontMatterOf(meta: Data, names: readonly string[]): Data & { others?: Data } {
  const own: Data = {};
  const rest: [string, unknown][] = [];
  for (const name of names) {
    const value = valueAt(meta, name) ?? undefined;
    if (name === 'title' || name === 'excerpt' || name === 'tags') own[name] = value;
    else if (value !== undefined && name !== 'lang') rest.push([name, value]);
  }
  own.tags ??= meta.tags;
  if (rest.length === 0) return own;
  const { description, ...others }: Data = JSON.parse(JSON.stringify(Object.fromEntries(rest), withoutComments));
  return { ...own, description, others };
}

/** Emits a page's entry as JSON, unless it is not to be found. */
export default function emitEntry(file: File, settings: Settings): FileResult {
  if (!isSearched(file, settings)) return undefined;
  const { excludeSelectors, contentFields, filters, perLanguage, shards } = settings;
  const { meta } = file;
  // Asking for a key that is made on demand, as an excerpt is, starts this function again. So the page is read after that.
  const { title, description, excerpt, tags, others } = frontMatterOf(meta, contentFields);
  const page = readPage(file.text, excludeSelectors);
  const { content, headings, starts } = page;
  if (page.redirects) return undefined;

  const url = urlOf(file.path);
  const lang = textOf(meta.lang) ?? page.lang;
  const entry = {
    id: shards ? undefined : `page:${url}`,
    type: shards ? undefined : 'page',
    url,
    lang,
    title: textOf(title) ?? (page.title || headings[0]?.title || url),
    description: textOf(description) ?? page.description ?? '',
    // Of these fields, only an excerpt is HTML.
    excerpt: typeof excerpt === 'string' ? readPage(excerpt).content : opening(content),
    ...others,
    content,
    tags: namesIn(tags),
    headings,
    wordCount: shards ? undefined : countWords(content),
    starts: shards ? starts : undefined,
    filters:
      filters.length > 0 ? Object.fromEntries(filters.map((name) => [name, valuesOf(name, file, lang)])) : undefined,
  };
  const language = ((shards || perLanguage) && lang?.toLowerCase()) || '';
  const bucket = bucketOf(file.path);
  if (shards) {
    if (settings.searchesText && repeatsText(entry.excerpt, content)) entry.excerpt = '';
    return { emit: { [JSON.stringify([language, bucket] satisfies BucketKey)]: packEntry(entry as Entry) } };
  }
  const member = startsMember(url, page);
  return {
    emit: {
      [JSON.stringify(['entries', language] satisfies Key)]: JSON.stringify(entry),
      [JSON.stringify(['tallies', language, bucket] satisfies Key)]: [
        entry.wordCount as number,
        content.length,
      ] satisfies Tally,
      ...(member !== undefined && { [JSON.stringify(['starts', ''] satisfies Key)]: member }),
    },
  };
}
