import { Content } from '../tree/content.js';
import { declaringUtf8 } from '../tree/declared-charset.js';
import { isPlainObject } from '../tree/fields.js';
import { copyOf } from '../tree/shared-memory.js';
import { bytesOfBinary, holdsBinary } from '../tree/text.js';

/** Remembers the contents behind each text that a callback has read, so that text stored back keeps its bytes. */
export class Originals {
  /** Most callbacks read one text, which then takes no map. */
  #first: Content | undefined;
  #firstText = '';
  #others: Map<Content, string> | undefined;
  /** Only texts that UTF-8 would not give their bytes back. */
  #irregular: Map<string, Content> | undefined;

  constructor(private readonly outer?: Originals) {}

  read(content: Content): string {
    const text = this.textOf(content) ?? content.text;
    this.#first ??= content;
    if (this.#first === content) this.#firstText = text;
    else this.#others = (this.#others ?? new Map()).set(content, text);
    if (content.encoding === 'utf-8') this.#irregular?.delete(text);
    else if (content.isText) this.#irregular = (this.#irregular ?? new Map()).set(text, content);
    return text;
  }

  /** The text of `content`, if the callback has read it. */
  textOf(content: Content): string | undefined {
    return content === this.#first ? this.#firstText : this.#others?.get(content);
  }

  /** The contents for a value that is stored at `path`, over `own`. Gives `own` itself if the value is its text. */
  store(path: string, value: unknown, own: Content | undefined): Content {
    const made = this.#take(path, value, own);
    if (made instanceof Content) return made;
    if (typeof made !== 'string') return Content.fromBytes(copyOf(made));
    const text = declaringUtf8(path, made);
    return (own && this.#endOf(own, text)) ?? Content.fromText(text);
  }

  /** A text that is the end of `whole`, as a page is without its front matter, shares the memory of that. */
  #endOf(whole: Content, text: string): Content | undefined {
    const all = whole.inMemory && whole.encoding === 'utf-8' ? this.textOf(whole) : undefined;
    if (!all || text.length < all.length / 2 || !all.endsWith(text) || !text.isWellFormed()) return undefined;
    const start = Buffer.byteLength(all.slice(0, all.length - text.length));
    return Content.fromBytes(whole.bytes.subarray(start), undefined, true);
  }

  /** Checks a value. Gives the contents that it is the text of, or else what to store. */
  #take(path: string, value: unknown, own: Content | undefined): Content | string | Uint8Array {
    if (value instanceof Uint8Array) return value;
    if (typeof value !== 'string') {
      const given = value instanceof Promise ? 'a promise; await it' : value === null ? 'null' : typeof value;
      const hint = isPlainObject(value) && 'contents' in value ? ' Write ctx.write(path, contents, metadata).' : '';
      throw new Error(`The contents of "${path}" must be a string or a Uint8Array, not ${given}.${hint}`);
    }
    if (own && this.textOf(own) === value) return own;
    const outer = this.outer ?? this;
    const original = this.#irregular?.get(value) ?? outer.#irregular?.get(value);
    if (original) return Content.fromBytes(copyOf(original.bytes), original.hash, original.isText);
    if (!holdsBinary(value)) return value;
    const bytes = bytesOfBinary(value);
    if (bytes) return Content.fromBytes(copyOf(bytes), undefined, false);
    throw new Error(
      `"${path}" would hold a binary file that was edited as text. ` +
        'Skip such files with ctx.isText(path), or read them with ctx.bytes(path).',
    );
  }
}
