import type { Entry } from '../../tree/entry.js';
import { urlOf } from '../../tree/path.js';
import { Link } from '../../tree/value.js';
import { MetaView } from './meta-view.js';

/** Metadata wins over these. */
const SHORT_KEYS = ['url', 'urlPath', 'path'];
const OWN_KEYS = [...SHORT_KEYS, 'file', 'contents'];

/** A file as templates and collections show it: its metadata, where it is, and its body. */
export class PageView extends MetaView {
  #path: string | undefined;
  #url = '';

  get link(): Link {
    return new Link(this.id);
  }

  override get(key: string): unknown {
    const { view } = this;
    const entry = view.find(this.id);
    if (!entry) return undefined;
    if (key === 'contents') {
      view.touch(entry, 'body');
      return view.text(entry, entry.body ?? entry.content);
    }
    if (key === 'file') {
      view.touch(entry, 'origin');
      return Object.freeze({ path: entry.path, source: entry.source, url: this.#urlOf(entry) });
    }
    const value = this.field(entry, key, false);
    // Templates written for Metalsmith link with `/{{permalink}}/`.
    if (value === undefined && key === 'permalink') return this.#urlOf(entry).replace(/^\/|\/$/g, '');
    if (value !== undefined || !SHORT_KEYS.includes(key)) return value;
    return key === 'path' ? this.#urlOf(entry).slice(1) : this.#urlOf(entry);
  }

  #urlOf(entry: Entry): string {
    this.view.touch(entry, 'path');
    if (this.#path !== entry.path) [this.#path, this.#url] = [entry.path, urlOf(entry.path)];
    return this.#url;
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
