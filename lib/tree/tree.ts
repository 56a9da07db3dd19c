import { BuildError } from '../errors/build-error.js';
import { fingerprint } from './encoding.js';
import { byPath, type Entry, sameEntry, showOrigin } from './entry.js';
import type { Fields } from './fields.js';
import { matcher, type Pattern } from './glob.js';
import { hash } from './hash.js';

/** The paths that match a pattern. */
export interface Listing {
  paths: readonly string[];
  hash: string;
}

/** Look-up tables, built on demand. Most edits move no file, so a tree shares them with its earlier versions. */
interface Index {
  byPath?: Map<string, number>;
  byId?: Map<string, number>;
  listings?: Map<string, Listing>;
}

const NO_DATA: Fields = Object.freeze({});

/** An immutable set of files, sorted by path, with tree-wide data. */
export class Tree {
  static readonly empty: Tree = new Tree([]);

  #index: Index = {};
  #hash: string | undefined;

  /** `aside` holds the files that a branch left out: not part of this tree, but links to them still resolve. */
  constructor(
    readonly entries: readonly Entry[],
    readonly data: Fields = NO_DATA,
    readonly aside: Tree | undefined = undefined,
  ) {}

  get(path: string): Entry | undefined {
    this.#index.byPath ??= this.#positions('path');
    const position = this.#index.byPath.get(path);
    return position === undefined ? undefined : this.entries[position];
  }

  /** The file with this identity, here or aside. */
  find(id: string): Entry | undefined {
    this.#index.byId ??= this.#positions('id');
    const position = this.#index.byId.get(id);
    return position === undefined ? this.aside?.find(id) : this.entries[position];
  }

  list(pattern: Pattern): Listing {
    const key = JSON.stringify(pattern);
    this.#index.listings ??= new Map();
    let listing = this.#index.listings.get(key);
    if (!listing) {
      const paths = this.entries.map(({ path }) => path).filter(matcher(pattern));
      listing = { paths, hash: hash(paths.join('\0')) };
      this.#index.listings.set(key, listing);
    }
    return listing;
  }

  /** Equal hashes mean equal trees, in any process. */
  get hash(): string {
    if (this.#hash === undefined) {
      const parts = [fingerprint(this.data), this.aside?.hash];
      let text = '';
      for (const { id, path, source, origin, content, body, meta } of this.entries) {
        text += `${path}\0${id}\0${source}\0${origin}\0${content.hash}${body?.hash}${meta.stamp}\0`;
        if (text.length > 65536) [parts[parts.length], text] = [hash(text), ''];
      }
      this.#hash = hash(parts.join() + text);
    }
    return this.#hash;
  }

  /** A tree with other files or data. `moved` says that paths or identities may differ from this one's. */
  derive(entries: readonly Entry[], data: Fields, moved: boolean): Tree {
    const tree = new Tree(moved ? inOrder(entries) : entries, data, this.aside);
    if (!moved) tree.#index = this.#index;
    return tree;
  }

  /** This tree, sharing with `previous` every file that is the same; `previous` itself if nothing differs. */
  after(previous: Tree | undefined): Tree {
    if (!previous || previous === this) return this;
    const before = previous.entries;
    let inPlace = before.length === this.entries.length;
    let same = inPlace;
    let at = 0;
    const entries = this.entries.map((entry, position) => {
      while (at < before.length && before[at] !== entry && (before[at] as Entry).path < entry.path) at++;
      const old = before[at];
      if (old === entry && at === position) return before[at++] as Entry;
      inPlace &&= at === position && old?.path === entry.path && old.id === entry.id;
      if (old && sameEntry(old, entry)) return old;
      same = false;
      return entry;
    });
    const data =
      this.data === previous.data || fingerprint(this.data) === fingerprint(previous.data) ? previous.data : this.data;
    const aside = this.aside?.after(previous.aside);
    if (same && data === previous.data && aside === previous.aside) return previous;
    const tree = new Tree(entries, data, aside);
    tree.#index = inPlace ? previous.#index : this.#index;
    return tree;
  }

  /** This tree with other forms of some files, here or aside. Each has the path and identity of the one that it replaces. */
  replacing(edited: readonly Entry[]): Tree {
    if (edited.length === 0) return this;
    this.#index.byId ??= this.#positions('id');
    const entries = this.entries.slice();
    const elsewhere: Entry[] = [];
    for (const entry of edited) {
      const position = this.#index.byId.get(entry.id);
      if (position === undefined) elsewhere.push(entry);
      else entries[position] = entry;
    }
    const tree = new Tree(entries, this.data, this.aside?.replacing(elsewhere));
    tree.#index = this.#index;
    return tree;
  }

  /** For a tree that `after(previous)` gave: the identities of the files that differ, if nothing else does. */
  editedSince(previous: Tree): string[] | undefined {
    if (this.#index !== previous.#index || this.data !== previous.data) return undefined;
    const aside =
      this.aside && previous.aside ? this.aside.editedSince(previous.aside) : this.aside === previous.aside && [];
    if (!aside) return undefined;
    return this.entries
      .filter((entry, position) => entry !== previous.entries[position])
      .map(({ id }) => id)
      .concat(aside);
  }

  #positions(key: 'path' | 'id'): Map<string, number> {
    const positions = new Map<string, number>();
    for (let i = 0; i < this.entries.length; i++) positions.set((this.entries[i] as Entry)[key], i);
    return positions;
  }
}

/** The error for two files at one path. */
export function collision(path: string, first: Entry, second: Entry, hint = ''): BuildError {
  return new BuildError(`Both ${showOrigin(first)} and ${showOrigin(second)} would become "${path}".${hint}`, {
    path: second.origin,
  });
}

function inOrder(entries: readonly Entry[]): Entry[] {
  const sorted = entries.toSorted(byPath);
  for (let i = 1; i < sorted.length; i++) {
    const [first, second] = [sorted[i - 1] as Entry, sorted[i] as Entry];
    if (first.path === second.path) throw collision(first.path, first, second);
  }
  return sorted;
}
