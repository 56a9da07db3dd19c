/** Checks what a callback of `ctx.gather` returns. */
import { showValue } from '../errors/show-value.js';
import type { GatheredFile, GatherResult } from '../graph/context.js';
import { Content } from '../tree/content.js';
import { type Entry, makeEntry } from '../tree/entry.js';
import { Meta } from '../tree/meta.js';
import { checkPath } from '../tree/path.js';
import { holdsBinary } from '../tree/text.js';
import { type Emits, Item, toEmits } from './emissions.js';
import { checkKeys, toMeta } from './file-result.js';
import type { Originals } from './originals.js';

export interface KeyOutcome {
  created: readonly Entry[];
  emits: Emits;
}

/** A smaller file is joined at once. */
const LARGE = 64 << 10;

function join(parts: NonNullable<GatheredFile['parts']>, store: (binary: string | Uint8Array) => Content): Content {
  const contents: Content[] = [];
  // The same few commas and line ends stand between thousands of entries.
  const texts = new Map<string, Content>();
  let text = '';
  const endText = (): void => {
    if (text === '') return;
    const content = texts.get(text) ?? Content.fromText(text);
    texts.set(text, content);
    contents.push(content);
    text = '';
  };
  for (const part of parts) {
    const payload = part instanceof Item ? Item.emissionOf(part).payload : undefined;
    const piece = payload?.kind === 'text' || payload?.kind === 'bytes' ? payload.body : part;
    if (typeof piece === 'string' && !holdsBinary(piece)) text += piece;
    else if (typeof piece === 'string' || piece instanceof Content || piece instanceof Uint8Array) {
      endText();
      contents.push(piece instanceof Content ? piece : store(piece));
    } else throw new Error(`A part is text, bytes, or an item whose value is one of these, not ${showValue(part)}.`);
  }
  endText();
  const joined = contents.length === 1 ? (contents[0] as Content) : Content.join(contents);
  return joined.size < LARGE ? Content.fromBytes(joined.bytes, undefined, joined.isText || undefined) : joined;
}

function toEntry(file: GatheredFile, idOf: (path: string) => string, originals: Originals): Entry {
  checkKeys('A gathered file', file, ['path', 'text', 'bytes', 'parts', 'meta']);
  const { text, bytes, parts, meta } = file;
  const path = checkPath(file.path);
  if ([text, bytes, parts].filter((form) => form !== undefined).length !== 1)
    throw new Error(`"${path}" must have one of "text", "bytes" and "parts".`);
  const store = (value: unknown): Content => originals.store(path, value, undefined);
  const content = parts ? join(parts, store) : store(bytes ?? text);
  const change = toMeta(meta);
  return makeEntry(
    { id: idOf(path), source: path, origin: undefined },
    path,
    content,
    change && Meta.empty.with(change),
  );
}

/** `prefix` begins the identities of the files that the call of `gather` makes. */
export function toKeyOutcome(result: GatherResult, key: string, prefix: string, originals: Originals): KeyOutcome {
  if (result === undefined) return { created: [], emits: [] };
  checkKeys('The result for a key', result, ['files', 'emit']);
  const { files = [], emit = {} } = result;
  if (!Array.isArray(files)) throw new Error(`"files" must be a list of { path, text }, not ${showValue(files)}.`);
  const idOf = (path: string): string => `${prefix}${JSON.stringify(key)}${path}`;
  const created = files.map((file) => toEntry(file, idOf, originals));
  const paths = new Set<string>();
  for (const { path } of created) {
    if (paths.has(path)) throw new Error(`The result for the key "${key}" has "${path}" twice.`);
    paths.add(path);
  }
  return { created, emits: toEmits(emit) };
}
