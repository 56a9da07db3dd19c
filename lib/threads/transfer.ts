/** Contents and trees in a form that goes from one thread to another. Bytes lie in shared memory, and are not copied. */
import { SourceFile } from '../disk/source-file.js';
import { Unmade } from '../errors/unreliable.js';
import { Content, LazyContent } from '../tree/content.js';
import { decode, encode, isPortable } from '../tree/encoding.js';
import { type Body, bodyOf, type Entry, makeEntry } from '../tree/entry.js';
import type { Fields } from '../tree/fields.js';
import { Meta } from '../tree/meta.js';
import { type Opened, type Ref, Writer } from '../tree/stored.js';
import { Tree } from '../tree/tree.js';

/** `place` is the bytes, or the path of a source file. Without it, and for lazy contents, a read throws `Unmade`. */
type SentContent =
  | [isText: boolean, key: string, size: number, place: Uint8Array | string | undefined, isTransient: boolean]
  | [isText: boolean, laterKey: string | undefined];

/** `true` for a body that is not known yet. */
type SentEntry = [
  id: string,
  source: string,
  origin: string | undefined,
  path: string,
  SentContent,
  meta: string[],
  body?: SentContent | true,
];

export interface SentTree {
  entries: SentEntry[];
  data: string;
  aside: SentTree | undefined;
}

export type SentJson = Omit<Opened, 'refs'> & { refs: SentContent[] };

function sendContent(content: Content): SentContent {
  const { isText, laterKey, isTransient } = content;
  if (content instanceof LazyContent && (laterKey !== undefined || !content.work?.find())) return [isText, laterKey];
  content.pack();
  return [isText, content.key, content.size, content.inMemory ? content.bytes : content.backing?.file, isTransient];
}

function receiveContent(sent: SentContent): Content {
  if (sent.length === 2) return new LazyContent(sent[0], undefined, sent[1]);
  const [isText, key, size, place, isTransient] = sent;
  const content =
    place instanceof Uint8Array
      ? Content.fromBytes(place, key, isText)
      : Content.fromBacking(place === undefined ? place : new SourceFile(place), key, size, isText);
  content.isTransient = isTransient;
  return content;
}

function sendBody(entry: Entry): SentEntry[6] {
  try {
    const body = bodyOf(entry);
    return body && sendContent(body);
  } catch (error) {
    if (error instanceof Unmade) return true;
    throw error;
  }
}

const unknownBody: Body = () => {
  throw new Unmade();
};

function portable(encoded: string): string {
  if (!isPortable(encoded)) throw new Unmade();
  return encoded;
}

/** Throws `Unmade` if another thread could not get all of its metadata and data. */
export function sendTree(tree: Tree): SentTree {
  const entries = tree.entries.map((entry): SentEntry => {
    const { id, source, origin, path, content, meta } = entry;
    return [id, source, origin, path, sendContent(content), meta.layers.map(portable), sendBody(entry)];
  });
  return { entries, data: portable(encode(tree.data)), aside: tree.aside && sendTree(tree.aside) };
}

export function receiveTree({ entries, data, aside }: SentTree): Tree {
  const toEntry = ([id, source, origin, path, content, meta, sent]: SentEntry): Entry => {
    const body = sent === true ? unknownBody : sent && receiveContent(sent);
    return makeEntry({ id, source, origin }, path, receiveContent(content), Meta.fromLayers(meta), body);
  };
  return Tree.of(entries.map(toEntry), () => decode(data) as Fields, aside && receiveTree(aside));
}

/** What `write` gives, in the form that the cache would store it in. Throws `Unmade` if that holds a function or an instance. */
export function sendJson(write: (writer: Writer) => unknown): SentJson {
  const writer = new Writer();
  const json = write(writer);
  const send = (ref: Ref): SentContent => {
    const content = ref as Content;
    if (content.parts) return sendContent(Content.fromBytes(content.bytes, undefined, content.isText));
    if (content.isAtHand()) content.retain();
    return sendContent(content);
  };
  return { json, words: writer.words, texts: writer.texts.map(portable), refs: writer.refs.map(send) };
}

export const receiveJson = (sent: SentJson): Opened => ({ ...sent, refs: sent.refs.map(receiveContent) });
