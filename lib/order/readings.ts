/** Which results of the earlier step read a file, and what those printed. */
import type { Aspects } from '../run/aspects.js';
import { Content } from '../tree/content.js';
import type { Entry } from '../tree/entry.js';
import { getField } from '../tree/fields.js';
import { urlOf } from '../tree/path.js';
import type { Tree } from '../tree/tree.js';
import type { Pair, Place } from './places.js';
import { ROOTED, UNRENDERED } from './traits.js';

/** The keys of the results that read some aspects of the file `id` that pass `test`. */
export function readersOf({ early: { step }, slot }: Pair, id: string, test: (read: Aspects) => boolean): string[] {
  const own = slot === 0 && step.head.kind === 'each' ? step.results.get(id)?.own?.aspects : undefined;
  const others = step.reads
    .ofFile(slot, id)
    .flatMap((read) => (test(read.aspects as Aspects) ? step.keysOf(read) : []));
  return own && test(own) ? [id, ...others] : others;
}

/** The ending of a page that is still to be rendered. */
export function pendingEnding({ path, meta }: Pick<Entry, 'path' | 'meta'>): string | undefined {
  const ending = meta.get(UNRENDERED);
  return typeof ending === 'string' && ending && path.endsWith(ending) ? ending : undefined;
}

/** The `url` that a callback sees. */
export function urlAt(file: Entry): string {
  const ending = pendingEnding(file);
  return urlOf(ending ? `${file.path.slice(0, -ending.length)}.html` : file.path);
}

/** What a result added to the site. */
interface Print {
  /** The file that holds it, unless it was emitted. */
  holder?: string;
  text: Content | string;
}

/** The file that a result worked on. Code has none of its own, so there it is the one that it read. */
const fileOf = ({ step }: Place, result: string, read: string): string => (step.head.kind === 'each' ? result : read);

/** The new files of a result. */
export function filesMadeBy({ step }: Place, result: string): Required<Print>[] {
  return (step.results.get(result)?.created ?? []).flatMap((holder) => {
    const text = step.patch.created.get(holder)?.content;
    return text?.isText ? { holder, text } : [];
  });
}

function* printsOf(place: Place, result: string, read: string): Generator<Print> {
  const { patch, results, emitted } = place.step;
  const holder = fileOf(place, result, read);
  for (const { content } of patch.edited.get(holder)?.edits ?? []) {
    const text = content?.isTransient ? place.made.own(holder)?.content : content;
    if (text?.isText) yield { holder, text };
  }
  yield* filesMadeBy(place, result);
  for (const [name] of results.get(result)?.emits ?? []) {
    const text = emitted.get(JSON.stringify(name) + result)?.payload.body;
    if (typeof text === 'string' || text instanceof Content) yield { text };
  }
}

/** A URL with a host, whose site may lie under any path, or one from the root. The end of a relative path is neither. */
const URLS = /(\/\/[\w.:-]+)(\/[\w/.%~!*-]*)|(?<![\w/.%~-])\/[\w/.%~!*-]*/g;
const urls = new WeakMap<Content, Set<string>>();

function urlsIn(text: string): Set<string> {
  const found = new Set<string>();
  for (const [whole, host, path = whole] of text.matchAll(URLS))
    for (let at = 0; at >= 0 && at < 2000; at = host ? path.indexOf('/', at + 1) : -1) found.add(path.slice(at));
  return found;
}

/** Above this size a text may name every page, and is cut up once in place of being searched for each. */
const LARGE = 50_000;

/** Whether `url` is in `text`, and not only as a part of a longer one. */
export function hasUrl(text: Content | string, url: string): boolean {
  if (typeof text === 'string') return text.includes(url) && urlsIn(text).has(url);
  if (text.size < LARGE) return text.bytes.includes(url) && hasUrl(text.bytes.toString(), url);
  const found = urls.get(text) ?? urlsIn(text.bytes.toString());
  urls.set(text, found);
  return found.has(url);
}

/** Like `hasUrl`, but the URL may also have the sub-path of the site that `tree` holds. */
export function hasSiteUrl({ data }: Tree, text: Content | string, url: string): boolean {
  const home = getField(getField(data, 'site'), 'url');
  const subPath = typeof home === 'string' && URL.canParse(home) ? new URL(home).pathname.replace(/\/+$/, '') : '';
  return hasUrl(text, url) || (subPath !== '' && hasUrl(text, subPath + url));
}

export const hasText = (text: Content | string, part: string): boolean =>
  (typeof text === 'string' ? text : text.bytes).includes(part);

/** Whether the file that a result worked on had `text` already, so that it only passed it on. */
function wasGiven(place: Place, result: string, read: string, text: string): boolean {
  const given = place.input.own(fileOf(place, result, read));
  return given?.content.isText === true && hasText(given.content, text);
}

/** Where a result that read the file `read` has written `text`. */
export function printOf(place: Place, result: string, read: string, text: string, has = hasText): Print | undefined {
  for (const print of printsOf(place, result, read))
    if (has(print.text, text)) return wasGiven(place, result, read, text) ? undefined : print;
  return undefined;
}

/** Whether a result has put `url` into metadata or data, as text and not as a page, which would follow a move. */
export function notesUrl(place: Place, result: string, read: string, url: string, inData: boolean): boolean {
  const { edited, data } = place.step.patch;
  const quoted = `${ROOTED}${url.slice(1)}"`;
  const inMeta = edited.get(fileOf(place, result, read))?.edits.some(({ meta }) => meta?.encoded.includes(quoted));
  const isNoted = inMeta || (inData && data && hasUrl(data.encoded, url) && hasText(data.encoded, quoted));
  return Boolean(isNoted) && !wasGiven(place, result, read, url);
}
