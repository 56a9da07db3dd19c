import type { Entry } from '../tree/entry.js';
import { hash } from '../tree/hash.js';
import { Tree } from '../tree/tree.js';
import type { Fields } from '../tree/value.js';

/** A tree that the cache knows, and that is costly to put together as a whole. */
export interface Deferred {
  load(): Tree;
  data(): Fields;
  /** One file without the others: `null` if there is none, and nothing if only the whole tree can tell. */
  peek(id: string): Entry | null | undefined;
}

/** Says that a tree is the one with the hash `base` but for some files. No path, identity or data differs. */
export interface Delta {
  readonly base: string;
  readonly ids: ReadonlySet<string>;
}

/** After this many single files, loading the whole tree is quicker. */
const MANY_PEEKS = 200;

/** A node's tree. One that the cache knows is only a hash until something needs its files. */
export class Outcome {
  delta: Delta | undefined;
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
    const entries = [...new Set(ids)].sort().flatMap((id) => outcome.find(id) ?? []);
    outcome.#hash = entries.length === 0 ? base : hash(base + new Tree(entries).hash);
    if (entries.length > 0) outcome.delta = { base, ids: new Set(entries.map(({ id }) => id)) };
    return outcome;
  }

  /** Equal hashes mean equal trees. Equal trees that were reached in different ways may have different hashes. */
  get hash(): string {
    this.#hash ??= this.tree.hash;
    return this.#hash;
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
    return settled === this.#tree ? this : Outcome.of(settled);
  }
}
