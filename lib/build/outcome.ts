import type { Entry } from '../tree/entry.js';
import type { Fields } from '../tree/fields.js';
import { hash } from '../tree/hash.js';
import { Tree } from '../tree/tree.js';

/** A tree that the cache knows, and that is costly to put together as a whole. */
export interface Deferred {
  load(): Tree;
  data(): Fields;
  /** One file without the others: `null` if there is none, and nothing if only the whole tree can tell. */
  peek(id: string): Entry | null | undefined;
}

/** Says that a tree is another but for some files. No path, identity or data differs. */
interface Delta {
  /** The other's hash if that was known, and its serial number if it is in this process. */
  readonly bases: readonly (string | number | undefined)[];
  readonly ids: ReadonlySet<string>;
}

/** Up to this many files, an edit is passed along the graph as such. */
export const FEW_FILES = 50;
const NO_FILES: ReadonlySet<string> = new Set();

/** After this many single files, loading the whole tree is quicker. */
const MANY_PEEKS = 200;

/** A node's tree. One that the cache knows is only a hash until something needs its files. */
export class Outcome {
  static #count = 0;
  readonly #serial = ++Outcome.#count;
  #delta: Delta | undefined;
  #tree: Tree | undefined;
  #hash: string | undefined;
  #deferred: Deferred | undefined;
  #data: Fields | undefined;
  #peeked = new Map<string, Entry | null>();

  static of(tree: Tree): Outcome {
    const outcome = new Outcome();
    outcome.#tree = tree;
    return outcome;
  }

  /** The tree with the hash `base`, or one that differs from it at most in the files `ids`. */
  static later(deferred: Deferred, base: string, ids: Iterable<string> = []): Outcome {
    const outcome = new Outcome();
    outcome.#deferred = deferred;
    outcome.#hash = base;
    outcome.#relate(ids, base);
    return outcome;
  }

  /** Notes that the tree differs from another in `ids` at most. A hash then needs no walk over all files. */
  #relate(ids: Iterable<string>, base: string | undefined, serial?: number): void {
    const entries = [...new Set(ids)].sort().flatMap((id) => this.find(id) ?? []);
    if (entries.length === 0) return;
    this.#delta = { bases: [base, serial], ids: new Set(entries.map(({ id }) => id)) };
    this.#hash = base && hash(base + new Tree(entries).hash);
  }

  /** The identities of the few files in which this differs from an outcome or a hash, if it is known to be only those. */
  since(other: Outcome | string): ReadonlySet<string> | undefined {
    if (other === this || (typeof other === 'string' && other === this.hash)) return NO_FILES;
    return this.#delta?.bases.includes(typeof other === 'string' ? other : other.#serial) ? this.#delta.ids : undefined;
  }

  /** Equal hashes mean equal trees. Equal trees that were reached in different ways may have different hashes. */
  get hash(): string {
    this.#hash ??= this.tree.hash;
    return this.#hash;
  }

  get isLoaded(): boolean {
    return this.#tree !== undefined;
  }

  get tree(): Tree {
    this.#tree ??= (this.#deferred as Deferred).load();
    this.#deferred = undefined;
    return this.#tree;
  }

  get data(): Fields {
    this.#data ??= this.#deferred?.data() ?? this.tree.data;
    return this.#data;
  }

  /** As `tree.find`, but it loads the tree only if it has to. */
  find(id: string): Entry | undefined {
    let entry = this.#peeked.get(id);
    if (entry === undefined && this.#peeked.size < MANY_PEEKS) entry = this.#deferred?.peek(id);
    if (entry === undefined) return this.tree.find(id);
    this.#peeked.set(id, entry);
    return entry ?? undefined;
  }

  /** The outcome for a node's next tree: this one if nothing differs, so that the nodes after it have nothing to do. */
  next(tree: Tree): Outcome {
    if (!this.#tree && tree.hash === this.#hash) this.#tree = tree;
    const settled = tree.after(this.#tree);
    if (settled === this.#tree) return this;
    const outcome = Outcome.of(settled);
    const ids = this.#tree && settled.editedSince(this.#tree);
    if (ids && ids.length <= FEW_FILES) outcome.#relate(ids, this.#hash, this.#serial);
    return outcome;
  }
}
