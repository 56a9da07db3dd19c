import { declaringUtf8 } from '../tree/code-pages.js';
import { Content } from '../tree/content.js';
import { isPlainObject } from '../tree/fields.js';
import { copyOf, peekUtf8 } from '../tree/slab.js';
import { type Splice, spliceOf } from '../tree/splice.js';
import { asBuffer, holdsBinary, looksLikeText } from '../tree/text.js';

/** The bytes of a text for `path`, for a look. ASCII needs no search for a declaration of its encoding. */
function peekAt(path: string, text: string): Buffer {
  const bytes = peekUtf8(text);
  const declaring = bytes.length === text.length ? text : declaringUtf8(path, text);
  return declaring === text ? bytes : peekUtf8(declaring);
}

/** Remembers the contents behind each text that a callback has read, so that text stored back keeps its bytes. */
export class Originals {
  /** Contents that were read as bytes have no text. */
  #texts: Map<Content, string | undefined> | undefined;
  /** Only texts that UTF-8 would not give their bytes back. */
  #irregular: Map<string, Content> | undefined;
  #sawBinary = false;

  constructor(private readonly outer?: Originals) {}

  read(content: Content): string {
    this.#texts ??= new Map();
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

  /** A copy of the bytes. */
  readBytes(content: Content): Buffer {
    this.#texts ??= new Map();
    if (!this.#texts.has(content)) this.#texts.set(content, undefined);
    return Buffer.from(content.peek());
  }

  /** The contents for a value that is stored at `path`, over `own`. Gives `own` itself if the value is its text. */
  store(path: string, value: unknown, own: Content | undefined): Content {
    const made = this.#take(path, value, own);
    if (made instanceof Content) return made;
    return typeof made === 'string' ? Content.fromText(declaringUtf8(path, made)) : Content.fromBytes(copyOf(made));
  }

  /** As `store`, but a value that is mostly the text of `own` becomes only the difference. */
  change(path: string, value: unknown, own: Content | undefined): Content | Splice {
    if (!own?.isText || !this.#texts?.has(own)) return this.store(path, value, own);
    const made = this.#take(path, value, own);
    if (made instanceof Content) return made;
    const bytes = typeof made === 'string' ? peekAt(path, made) : asBuffer(made);
    const isText = typeof made === 'string' || looksLikeText(bytes);
    return spliceOf(own, bytes, isText) ?? Content.fromBytes(copyOf(bytes), undefined, isText);
  }

  /** Checks a value. Gives the contents that it is the text of, or else what to store. */
  #take(path: string, value: unknown, own: Content | undefined): Content | string | Uint8Array {
    if (value instanceof Uint8Array) return value;
    if (typeof value !== 'string') {
      const given = value instanceof Promise ? 'a promise; await it' : value === null ? 'null' : typeof value;
      const hint = isPlainObject(value) && 'contents' in value ? ' Write ctx.write(path, contents, metadata).' : '';
      throw new Error(`The contents of "${path}" must be a string or a Uint8Array, not ${given}.${hint}`);
    }
    if (own && this.#texts?.get(own) === value) return own;
    const outer = this.outer ?? this;
    const original = this.#irregular?.get(value) ?? outer.#irregular?.get(value);
    if (original) return Content.fromBytes(copyOf(original.bytes), original.hash, original.isText);
    if ((this.#sawBinary || outer.#sawBinary) && holdsBinary(value)) {
      throw new Error(
        `"${path}" would hold a binary file that was edited as text. ` +
          'Skip such files with ctx.isText(path), or read them with ctx.bytes(path).',
      );
    }
    return value;
  }
}
