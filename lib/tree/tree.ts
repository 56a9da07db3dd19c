/**
 * A tree is the value that nodes take and give: files with contents and metadata, and tree-wide data.
 *
 * It never changes, so nodes can share it without copying, and a result can be kept for as long as its input is the same. A
 * node's tree is its input with a patch over it (`patch.ts`). How it differs from the tree of the build before is a delta
 * (`delta.ts`), which is all that the next node has to look at. The rest of this folder is what a tree is made of, and the
 * tables and encodings in which that reaches the cache.
 */
import { BuildError } from '../errors/build-error.js';
import { byPath, type Entry, showOrigin } from './entry.js';
import type { Fields } from './fields.js';
import { matcher, type Pattern } from './glob.js';
import { hash } from './hash.js';
import { stemOf } from './path.js';
import type { Table } from './table.js';

/** The paths that match a pattern. */
export interface Listing {
  paths: readonly string[];
  hash: string;
}

/** Look-up tables, built on demand. Most nodes move no file, so a tree shares them with the one that it is made from. */
interface Index {
  path?: Map<string, number>;
  id?: Map<string, number>;
  stems?: Map<string, number[]>;
  listings?: Map<string, Listing>;
}

/** Where a tree gets its files: one at a time, at a cost that does not grow with their number, or all at once. */
export interface Origin {
  /** About how many files it has. Without it, they are put together only for somebody who asks for all. */
  readonly size?: number | undefined;
  at(path: string): Entry | undefined;
  own(id: string): Entry | undefined;
  from(stem: string): Entry[];
  /** Sorted by path. `like` is a tree that has the same paths and identities in the same order. */
  all(): { entries: readonly Entry[]; like?: Tree };
  data(): Fields;
}

export const NO_DATA: Fields = Object.freeze({});

/** An immutable set of files with tree-wide data. Nothing of it is put together until it is asked for. */
export class Tree {
  static readonly empty: Tree = Tree.of([]);

  #entries: readonly Entry[] | undefined;
  #data: Fields | undefined;
  #index: Index = {};
  /** Until it has `entries`: the files that were asked for. The next tree then need not go through all earlier ones. */
  #found: Map<string, Entry | undefined> | undefined;
  /** Finding a file costs some times as much as listing it, so after this many the rest are listed. */
  readonly #mostFound: number;
  readonly size: number;

  /** `aside` holds the files that a branch left out: not part of this tree, but links to them still resolve. */
  constructor(
    readonly origin: Origin,
    readonly aside: Tree | undefined = undefined,
  ) {
    this.size = origin.size ?? Infinity;
    this.#mostFound = 100 + Math.ceil(this.size / 10);
  }

  /** `entries` are sorted by path. */
  static of(entries: readonly Entry[], data = (): Fields => NO_DATA, aside?: Tree): Tree {
    const none = (): undefined => undefined;
    const tree = new Tree(
      { size: entries.length, at: none, own: none, from: () => [], all: () => ({ entries }), data },
      aside,
    );
    tree.#entries = entries;
    return tree;
  }

  /** Every file, sorted by path. This takes time in line with the site, so a rebuild does without it if it can. */
  get entries(): readonly Entry[] {
    if (!this.#entries) {
      const { entries, like } = this.origin.all();
      [this.#entries, this.#found] = [entries, undefined];
      if (like) this.#index = like.#index;
    }
    return this.#entries;
  }

  get data(): Fields {
    this.#data ??= this.origin.data();
    return this.#data;
  }

  get(path: string): Entry | undefined {
    return this.#entries ? this.#lookUp(this.#entries, 'path', path) : this.origin.at(path);
  }

  /** The file with this identity, unless it is aside. */
  own(id: string): Entry | undefined {
    if (this.#entries || this.#found?.size === this.#mostFound) return this.#lookUp(this.entries, 'id', id);
    this.#found ??= new Map();
    const found = this.#found;
    let entry = found.get(id);
    if (!entry && !found.has(id)) {
      entry = this.origin.own(id);
      found.set(id, entry);
    }
    return entry;
  }

  /** The file with this identity, here or aside. */
  find(id: string): Entry | undefined {
    return this.own(id) ?? this.aside?.find(id);
  }

  /** The files whose first path, without its extension, was `stem`. They are in no particular order. */
  from(stem: string): Entry[] {
    const entries = this.#entries;
    if (!entries) return this.origin.from(stem);
    if (!this.#index.stems) {
      const stems = new Map<string, number[]>();
      entries.forEach(({ source }, at) => {
        const key = stemOf(source);
        if (!stems.get(key)?.push(at)) stems.set(key, [at]);
      });
      this.#index.stems = stems;
    }
    return this.#index.stems.get(stem)?.map((at) => entries[at] as Entry) ?? [];
  }

  list(pattern: Pattern): Listing {
    const [{ entries }, key] = [this, JSON.stringify(pattern)];
    this.#index.listings ??= new Map();
    let listing = this.#index.listings.get(key);
    if (!listing) {
      const paths = entries.map(({ path }) => path).filter(matcher(pattern));
      listing = { paths, hash: hash(paths.join('\0')) };
      this.#index.listings.set(key, listing);
    }
    return listing;
  }

  #lookUp(entries: readonly Entry[], by: 'path' | 'id', key: string): Entry | undefined {
    let positions = this.#index[by];
    if (!positions) {
      positions = new Map();
      for (let i = 0; i < entries.length; i++) positions.set((entries[i] as Entry)[by], i);
      this.#index[by] = positions;
    }
    const position = positions.get(key);
    return position === undefined ? undefined : entries[position];
  }
}

/** The keys of a table by path that are `stem` with any extension, or with none. */
export function pathsWithStem<Row>(table: Table<Row>, stem: string): string[] {
  const paths = table.keysStartingWith(`${stem}.`);
  if (table.get(stem) !== undefined) paths.push(stem);
  return paths.filter((path) => stemOf(path) === stem);
}

/** The error for two files at one path. */
export function collision(path: string, first: Entry, second: Entry, hint = ''): BuildError {
  return new BuildError(`Both ${showOrigin(first)} and ${showOrigin(second)} would become "${path}".${hint}`, {
    path: second.origin,
  });
}

/** Sorts `entries` by path, and throws if two have the same. */
export function inOrder(entries: Entry[]): Entry[] {
  entries.sort(byPath);
  for (let i = 1; i < entries.length; i++) {
    const [first, second] = [entries[i - 1] as Entry, entries[i] as Entry];
    if (first.path === second.path) throw collision(first.path, first, second);
  }
  return entries;
}
