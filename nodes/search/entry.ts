import { type Data, type File, type FileResult, matcher, type Pattern, urlOf } from 'brocsmith';
import { valueAt } from '../shared/reading/key-path.js';
import { isCopy } from '../shared/site/marks.js';
import { NOT_FOUND, namesIn, textOf } from '../shared/site/pages.js';
import { withAnchors } from './anchors.js';
import type { Key, Tally } from './index-file.js';
import type { Reading } from './page-text.js';
import { readDocument } from './read-document.js';
import { readTags } from './read-tags.js';
import { chunkOf } from './shards/numbers.js';

interface Settings {
  ignore: Pattern;
  excludeSelectors: readonly string[];
  contentFields: readonly string[];
  perLanguage: boolean;
  shards: boolean;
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

const readPage = (html: string, excludeSelectors: readonly string[] = []): Reading =>
  readTags(html, excludeSelectors) ?? readDocument(html, excludeSelectors);

/** A field such as a summary may be Markdown or HTML, in which a comment is a note that no reader sees. */
const withoutComments = (_key: string, value: unknown): unknown =>
  typeof value === 'string' ? value.replace(/<!--(?:-?>|.*?(?:--!?>|$))/gs, '') : value;

/** Gives a page's headings their ids and emits its entry as JSON, unless it is not to be found. */
export default function entry(file: File, settings: Settings): FileResult {
  const { ignore, excludeSelectors, contentFields, perLanguage, shards } = settings;
  const ignored = matcher(ignore);
  if (ignored(file.path) || ignored(file.source) || NOT_FOUND.test(file.path) || !file.isText) return undefined;
  const { meta } = file;
  if (meta.search === false || meta.private || isCopy(meta)) return undefined;
  const { content, headings, anchors, redirects, ...head } = readPage(file.text, excludeSelectors);
  if (redirects) return undefined;

  const fields = contentFields.map((name) => [name, valueAt(meta, name) ?? undefined]);
  const { title, excerpt, tags = meta.tags, lang: _lang, ...rest }: Data = Object.fromEntries(fields);
  const { description, ...others }: Data = JSON.parse(JSON.stringify(rest, withoutComments));
  const url = urlOf(file.path);
  const lang = textOf(meta.lang) ?? head.lang;
  const words = countWords(content);
  const json = JSON.stringify({
    id: `page:${url}`,
    type: 'page',
    url,
    lang,
    title: textOf(title) ?? (head.title || headings[0]?.title || url),
    description: textOf(description) ?? head.description ?? '',
    // Of these fields, only an excerpt is HTML.
    excerpt: typeof excerpt === 'string' ? readPage(excerpt).content : opening(content),
    ...others,
    content,
    tags: namesIn(tags),
    headings,
    wordCount: words,
  });
  const language = ((shards || perLanguage) && lang?.toLowerCase()) || '';
  const chunk = chunkOf(file.path);
  const emit = shards
    ? { [JSON.stringify([language, chunk])]: json }
    : {
        [JSON.stringify(['entries', language] satisfies Key)]: json,
        [JSON.stringify(['tallies', language, chunk] satisfies Key)]: [words, content.length] satisfies Tally,
      };
  return { ...withAnchors(file, anchors), emit };
}
