import { Content } from '../tree/content.js';
import { declaringUtf8 } from '../tree/declared-charset.js';
import { isPlainObject } from '../tree/fields.js';
import { copyOf } from '../tree/shared-memory.js';
import { bytesOfBinary, holdsBinary } from '../tree/text.js';

/** Remembers the contents behind each text that a callback has read, so that text stored back keeps its bytes. */
export class Originals {
  #texts: Map<Content, string> | undefined;
  /** Only texts that UTF-8 would not give their bytes back. */
  #irregular: Map<string, Content> | undefined;

  constructor(private readonly outer?: Originals) {}

  read(content: Content): string {
    this.#texts ??= new Map();
    const text = this.#texts.get(content) ?? content.text;
    this.#texts.set(content, text);
    if (content.encoding === 'utf-8') this.#irregular?.delete(text);
    else if (content.isText) this.#irregular = (this.#irregular ?? new Map()).set(text, content);
    return text;
  }

  /** The text of `content`, if the callback has read it. */
  textOf(content: Content): string | undefined {
    return this.#texts?.get(content);
  }

  /** The contents for a value that is stored at `path`, over `own`. Gives `own` itself if the value is its text. */
  store(path: string, value: unknown, own: Content | undefined): Content {
    const made = this.#take(path, value, own);
    if (made instanceof Content) return made;
    return typeof made === 'string' ? Content.fromText(declaringUtf8(path, made)) : Content.fromBytes(copyOf(made));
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
    if (!holdsBinary(value)) return value;
    const bytes = bytesOfBinary(value);
    if (bytes) return Content.fromBytes(copyOf(bytes), undefined, false);
    throw new Error(
      `"${path}" would hold a binary file that was edited as text. ` +
        'Skip such files with ctx.isText(path), or read them with ctx.bytes(path).',
    );
  }
}
