import type { Tree } from '../tree/tree.js';

/** A node's tree. One that the cache knows is only a hash until something needs its files. */
export class Outcome {
  #tree: Tree | undefined;
  #hash: string | undefined;
  #load: (() => Tree) | undefined;

  static of(tree: Tree): Outcome {
    const outcome = new Outcome();
    outcome.#tree = tree;
    return outcome;
  }

  static later(hash: string, load: () => Tree): Outcome {
    const outcome = new Outcome();
    outcome.#hash = hash;
    outcome.#load = load;
    return outcome;
  }

  get hash(): string {
    this.#hash ??= this.tree.hash;
    return this.#hash;
  }

  get tree(): Tree {
    this.#tree ??= (this.#load as () => Tree)();
    this.#load = undefined;
    return this.#tree;
  }

  /** The outcome for a node's next tree: this one if nothing differs, so that the nodes after it have nothing to do. */
  next(tree: Tree): Outcome {
    if (!this.#tree && tree.hash === this.#hash) this.#tree = tree;
    const settled = tree.after(this.#tree);
    return settled === this.#tree ? this : Outcome.of(settled);
  }
}
