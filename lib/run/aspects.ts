import type { Content } from '../tree/content.js';
import { bodyOf, type Entry } from '../tree/entry.js';
import { hash } from '../tree/hash.js';

/** What can be read of a file besides a key of its metadata. `at` is being found by path, `type` is being text, and `meta` is all keys and values. */
export type Facet = 'at' | 'path' | 'origin' | 'type' | 'content' | 'body' | 'keys' | 'meta';

/** Whoever reads more keys of one file depends on all its metadata, which keeps the cost of a read constant. */
const MOST_KEYS = 64;

/** A path with a hash or two is quicker to store as it is than to hash again. */
const LONG = 120;

const named = new Map<string, Aspects>();

/**
 * The parts of one file that a callback has read. Pages read the same parts in the same order, so each set is made
 * once, and adding to it is one look-up.
 */
export class Aspects {
  #byFacet: Map<string, Aspects> | undefined;
  #byKey: Map<string, Aspects> | undefined;
  #name: string | undefined;
  readonly #hasAllKeys: boolean;

  constructor(
    readonly facets: readonly Facet[] = [],
    readonly keys: readonly string[] = [],
  ) {
    this.#hasAllKeys = facets.includes('meta');
  }

  static named(name: string): Aspects {
    if (named.size > 10_000) named.clear();
    const aspects = named.get(name) ?? new Aspects(...(JSON.parse(name) as [Facet[], string[]]));
    named.set(name, aspects);
    return aspects;
  }

  get name(): string {
    this.#name ??= JSON.stringify([this.facets, this.keys]);
    return this.#name;
  }

  withFacet(facet: Facet): Aspects {
    this.#byFacet ??= new Map();
    let next = this.#byFacet.get(facet);
    if (!next) {
      next = this.facets.includes(facet) ? this : new Aspects([...this.facets, facet], this.keys);
      this.#byFacet.set(facet, next);
    }
    return next;
  }

  withKey(key: string): Aspects {
    if (this.#hasAllKeys) return this;
    this.#byKey ??= new Map();
    let next = this.#byKey.get(key);
    if (!next) {
      if (this.keys.includes(key)) next = this;
      else next = this.keys.length < MOST_KEYS ? new Aspects(this.facets, [...this.keys, key]) : this.withFacet('meta');
      this.#byKey.set(key, next);
    }
    return next;
  }

  /** A short text that differs when one of these parts of the file does. */
  observe(entry: Entry): string {
    let text = '';
    for (const facet of this.facets) text += `${observeFacet(entry, facet)}|`;
    for (const key of this.keys) text += `${entry.meta.fingerprintAt(key)}|`;
    return text.length < LONG ? text : hash(text);
  }
}

export const readsText = ({ facets }: Aspects): boolean => facets.includes('content') || facets.includes('body');

/** A path as text that shows where it ends. */
const spelled = (path: string): string => (/["|]/.test(path) ? JSON.stringify(path) : path);

/** The same bytes read otherwise if they are not text. */
const keyOf = ({ key, isText }: Content): string => (isText ? key : `${key} binary`);

export function observeFacet(entry: Entry, facet: Facet): string {
  switch (facet) {
    case 'at':
    case 'path':
      return spelled(entry.path);
    case 'origin':
      // A read names the identity, which for a source file says all but where its path in the tree began.
      if (entry.origin === entry.id && entry.id.endsWith(entry.source)) return String(entry.source.length);
      return `${spelled(entry.source)}"${entry.origin === undefined ? '' : spelled(entry.origin)}`;
    case 'type':
      return entry.content.isText ? '' : 'binary';
    case 'content':
      return keyOf(entry.content);
    case 'body':
      return keyOf(bodyOf(entry) ?? entry.content);
    case 'keys':
      return JSON.stringify(entry.meta.keys);
    case 'meta':
      return entry.meta.encoded;
  }
}
