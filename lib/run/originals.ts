import { Content } from '../tree/content.js';
import { isPlainObject } from '../tree/fields.js';
import { copyOf } from '../tree/slab.js';
import { holdsBinary } from '../tree/text.js';

/** Remembers the contents behind each text that a callback has read, so that text stored back keeps its bytes. */
export class Originals {
  #texts = new Map<Content, string>();
  /** Only texts that UTF-8 would not give their bytes back. */
  #irregular: Map<string, Content> | undefined;
  #sawBinary = false;

  constructor(private readonly outer?: Originals) {}

  read(content: Content): string {
    const text = this.#texts.get(content) ?? content.text;
    this.#texts.set(content, text);
    if (content.encoding === 'utf-8') this.#irregular?.delete(text);
    else {
      this.#irregular ??= new Map();
      this.#irregular.set(text, content);
      this.#sawBinary ||= !content.isText;
    }
    return text;
  }

  /** The contents for a value that is stored at `path`, over `own`. Gives `own` itself if the value is its text. */
  store(path: string, value: unknown, own: Content | undefined): Content {
    if (value instanceof Uint8Array) return Content.fromBytes(copyOf(value));
    if (typeof value !== 'string') {
      const given = value instanceof Promise ? 'a promise; await it' : value === null ? 'null' : typeof value;
      const hint = isPlainObject(value) && 'contents' in value ? ' Write ctx.write(path, contents, metadata).' : '';
      throw new Error(`The contents of "${path}" must be a string or a Uint8Array, not ${given}.${hint}`);
    }
    const text = own && this.#texts.get(own);
    if (own && text === value) return own;
    const outer = this.outer ?? this;
    const original = this.#irregular?.get(value) ?? outer.#irregular?.get(value);
    if (original) return Content.fromBytes(original.bytes, original.hash);
    if ((this.#sawBinary || outer.#sawBinary) && holdsBinary(value)) {
      throw new Error(
        `"${path}" would hold a binary file that was edited as text. ` +
          'Skip such files with ctx.isText(path), or read them with ctx.bytes(path).',
      );
    }
    return (own && text !== undefined && tailOf(own, text, value)) || Content.fromText(value);
  }
}

/** A page without its front matter is the end of the page, and can share its memory. */
function tailOf(content: Content, text: string, tail: string): Content | undefined {
  const cut = text.length - tail.length;
  if (
    content.encoding !== 'utf-8' ||
    !content.inMemory ||
    cut < 0 ||
    text[cut - 1] !== '\n' ||
    text.slice(cut) !== tail
  )
    return undefined;
  return Content.fromBytes(content.bytes.subarray(Buffer.byteLength(text.slice(0, cut))));
}

export const LEGACY_ENCODING = 'This file is not UTF-8, so it was read as Windows-1252. Save it as UTF-8.';
