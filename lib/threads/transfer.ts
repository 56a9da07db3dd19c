/** Contents and trees in a form that goes from one thread to another. Bytes lie in shared memory, and are not copied. */
import { SourceFile } from '../disk/source-file.js';
import { Unmade } from '../errors/unreliable.js';
import { Content, LazyContent } from '../tree/content.js';
import { decode, encode, isPortable } from '../tree/encoding.js';
import { type Body, bodyOf, type Entry, makeEntry } from '../tree/entry.js';
import type { Fields } from '../tree/fields.js';
import { Meta } from '../tree/meta.js';
import { copyOf } from '../tree/shared-memory.js';
import { flatten, type Opened, unflatten, type Writer } from '../tree/stored.js';
import { asBuffer } from '../tree/text.js';
import { Tree } from '../tree/tree.js';

/** `place` is the path of a source file, or a block and an offset. Without it, and for lazy contents, a read throws `Unmade`. */
type KnownContent = [
  isText: boolean,
  key: string,
  size: number,
  isTransient: boolean,
  place?: string | number,
  offset?: number,
];
type SentContent = KnownContent | [isText: boolean, laterKey?: string];

/** JSON in the form of the cache. A few large values are copied many times as fast as thousands of small ones. */
export interface SentJson {
  bytes: Uint8Array;
  /** A list of `SentContent`, as JSON. */
  refs: string;
  blocks: ArrayBufferLike[];
}

function sendContent(content: Content, blocks: Map<ArrayBufferLike, number>): SentContent {
  const { isText, laterKey, isTransient } = content;
  if (content instanceof LazyContent && laterKey !== undefined) return [isText, laterKey];
  if (content instanceof LazyContent && !content.work?.find()) return [isText];
  content.pack();
  const { key, size } = content;
  if (!content.inMemory) return [isText, key, size, isTransient, content.backing?.file];
  const { bytes } = content;
  const { buffer, byteOffset } = bytes.buffer instanceof SharedArrayBuffer ? bytes : copyOf(bytes);
  if (!blocks.has(buffer)) blocks.set(buffer, blocks.size);
  return [isText, key, size, isTransient, blocks.get(buffer), byteOffset];
}

function receiveContent(sent: SentContent, blocks: readonly ArrayBufferLike[]): Content {
  if (sent.length <= 2) return new LazyContent(sent[0], undefined, sent[1]);
  const [isText, key, size, isTransient, place, offset] = sent as KnownContent;
  const content =
    typeof place === 'number'
      ? Content.fromBytes(Buffer.from(blocks[place] as ArrayBuffer, offset, size), key, isText)
      : Content.fromBacking(place ? new SourceFile(place) : undefined, key, size, isText);
  content.isTransient = isTransient;
  return content;
}

function send(write: (writer: Writer) => unknown, prepare = (content: Content): Content => content): SentJson {
  const { bytes, refs } = flatten((writer) => {
    const json = write(writer);
    if (!writer.texts.every(isPortable)) throw new Unmade();
    return json;
  });
  const blocks = new Map<ArrayBufferLike, number>();
  const sent = refs.map((ref) => sendContent(prepare(ref as Content), blocks));
  return { bytes, refs: JSON.stringify(sent), blocks: [...blocks.keys()] };
}

function loaded(content: Content): Content {
  if (content.parts) return Content.fromBytes(content.bytes, undefined, content.isText);
  if (content.isAtHand()) content.retain();
  return content;
}

/** What `write` gives, with all its contents. Throws `Unmade` if that holds a function or an instance. */
export const sendJson = (write: (writer: Writer) => unknown): SentJson => send(write, loaded);

export function receiveJson({ bytes, refs, blocks }: SentJson): Opened {
  const contents = (JSON.parse(refs) as SentContent[]).map((sent) => receiveContent(sent, blocks));
  return unflatten({ bytes: asBuffer(bytes), refs: contents });
}

const [NO_BODY, UNKNOWN_BODY] = [-1, -2];

type EntryJson = [
  id: string,
  source: string,
  origin: string | boolean,
  path: string,
  content: number,
  body: number,
  meta: number,
];
type TreeJson = [entries: EntryJson[], data: number, aside?: TreeJson];

function writeBody(entry: Entry, writer: Writer): number {
  try {
    const body = bodyOf(entry);
    return body ? writer.ref(body) : NO_BODY;
  } catch (error) {
    if (error instanceof Unmade) return UNKNOWN_BODY;
    throw error;
  }
}

const unknownBody: Body = () => {
  throw new Unmade();
};

function writeTree({ entries, data, aside }: Tree, writer: Writer): TreeJson {
  const rows = entries.map((entry): EntryJson => {
    const { id, source, origin, path, content, meta } = entry;
    const { shared } = meta;
    if (!shared) throw new Unmade();
    return [
      id,
      source,
      origin === id || (origin ?? false),
      path,
      writer.ref(content),
      writeBody(entry, writer),
      writer.ref(shared),
    ];
  });
  return [rows, writer.text(encode(data)), aside && writeTree(aside, writer)];
}

function readTree([rows, data, aside]: TreeJson, from: Opened): Tree {
  const { refs, texts } = from as Opened & { refs: Content[] };
  const entries = rows.map(([id, source, origin, path, content, body, shared]) => {
    const who = { id, source, origin: origin === true ? id : origin || undefined };
    const meta = Meta.empty.with(Meta.fromEncoded(refs[shared] as Content));
    return makeEntry(who, path, refs[content] as Content, meta, body === UNKNOWN_BODY ? unknownBody : refs[body]);
  });
  return Tree.of(entries, () => decode(texts[data] as string) as Fields, aside ? readTree(aside, from) : undefined);
}

/** Throws `Unmade` if another thread could not get all of its metadata and data. */
export const sendTree = (tree: Tree): SentJson => send((writer) => writeTree(tree, writer));

export function receiveTree(sent: SentJson): Tree {
  const opened = receiveJson(sent);
  return readTree(opened.json as TreeJson, opened);
}
