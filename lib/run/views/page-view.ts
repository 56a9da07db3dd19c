import type { Page } from '../../graph/context.js';
import { bodyOf, type Entry } from '../../tree/entry.js';
import { servedAt, UNRENDERED, urlOf } from '../../tree/path.js';
import { Link } from '../../tree/value.js';
import { MetaView } from './meta-view.js';
import { objectView } from './object-view.js';

/** Metadata wins over these. */
const SHORT_KEYS = ['url', 'urlPath', 'path'];
const OWN_KEYS = [...SHORT_KEYS, 'file', 'contents'];

/** A file as templates and collections show it: its metadata, where it is, and its body. */
export class PageView extends MetaView {
  readonly object: Page = objectView<Page>(this);
  #file: Page['file'] | undefined;
  #served: string | undefined;
  #link: Link | undefined;

  get link(): Link {
    this.#link ??= new Link(this.id);
    return this.#link;
  }

  /** A page that is gone has no keys. */
  protected override entry(): Entry | undefined {
    return this.find();
  }

  override get(key: string): unknown {
    const { view } = this;
    const entry = this.find();
    if (!entry) return undefined;
    if (key === 'contents') {
      view.touch(entry, 'body');
      return view.text(entry, bodyOf(entry) ?? entry.content);
    }
    if (key === 'file') {
      view.touch(entry, 'origin');
      return this.#placeOf(entry);
    }
    const value = this.field(entry, key, false);
    // Templates written for Metalsmith link with `/{{permalink}}/`.
    if (key === 'permalink' && !(typeof value === 'number' || (typeof value === 'string' && value !== '')))
      return this.#placeOf(entry).url.replace(/^\/|\/$/g, '');
    if (value !== undefined || !SHORT_KEYS.includes(key)) return value;
    return key === 'path' ? this.#placeOf(entry).url.slice(1) : this.#placeOf(entry).url;
  }

  #placeOf(entry: Entry): Page['file'] {
    const { path, source } = entry;
    this.view.touch(entry, 'path');
    // A page that was moved before it is rendered has the URL that it will have.
    const served = path.endsWith('.html') ? path : servedAt(path, this.field(entry, UNRENDERED, false));
    if (this.#file?.path !== path || this.#served !== served)
      this.#file = Object.freeze({ path, source, url: urlOf(served) });
    this.#served = served;
    return this.#file;
  }

  override has(key: string): boolean {
    return OWN_KEYS.includes(key) || key === 'permalink' || super.has(key);
  }

  override keys(): string[] {
    return [...new Set([...super.keys(), ...OWN_KEYS])];
  }

  override set(key: string): void {
    throw new Error(`A page is read-only, so its "${key}" cannot be set. Write to ctx.meta[page.file.path] instead.`);
  }
}
