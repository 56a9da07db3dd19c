import { randomUUID } from 'node:crypto';
import { Delta, type DeltaJson } from './delta.js';
import type { Tree } from './tree.js';

/** How a tree differs from the one with the earlier version. */
type Transition = readonly [version: string, delta: Delta];

/** A version, and the latest transitions that led to it. */
export type RevisionJson = [version: string, ...history: [version: string, delta: DeltaJson][]];

/** A reader falls behind while builds fail. It catches up over this many versions, and else checks all that it read. */
const VERSIONS_KEPT = 8;
/** How many changed files are remembered for such a reader: in memory, and in the cache. */
const [MOST_KEPT, MOST_SAVED] = [20_000, 100];

const UNCHANGED = new Delta();

function within(history: readonly Transition[], most: number): Transition[] {
  let size = 0;
  return history.slice(0, VERSIONS_KEPT).filter(([, { ids }]) => {
    size += ids.size;
    return size <= most;
  });
}

/** A node's tree at one time. Equal versions mean equal trees, in any process. */
export class Revision {
  private constructor(
    readonly tree: Tree,
    readonly version: string,
    /** Newest first. */
    private readonly history: readonly Transition[],
  ) {}

  /**
   * The revision of `tree`, which differs by `delta` from the one before. If nothing differs it keeps the version, and with
   * `keepsTree` also the old tree and all that has been worked out for it. That is wrong if the old tree was made of
   * another input, since a delta does not name lazy contents that nobody has read.
   */
  static after(
    before: Revision | RevisionJson | undefined,
    tree: Tree,
    delta: Delta | undefined,
    keepsTree = true,
  ): Revision {
    const old = Array.isArray(before) ? Revision.#fromJSON(before, tree) : before;
    if (old && delta?.isEmpty) return keepsTree ? old : new Revision(tree, old.version, old.history);
    const history: Transition[] = old && delta ? [[old.version, delta], ...within(old.history, MOST_KEPT)] : [];
    return new Revision(tree, randomUUID(), history);
  }

  static #fromJSON([version, ...history]: RevisionJson, tree: Tree): Revision {
    return new Revision(
      tree,
      version,
      history.map(([from, delta]) => [from, Delta.fromJSON(delta)]),
    );
  }

  toJSON(): RevisionJson {
    const history = within(this.history, MOST_SAVED);
    return [this.version, ...history.map(([from, delta]): [string, DeltaJson] => [from, delta.toJSON()])];
  }

  /** How the tree differs from the one with that version. The answer must not be changed. */
  since(version: string | undefined): Delta | undefined {
    if (version === this.version) return UNCHANGED;
    const at = this.history.findIndex(([from]) => from === version);
    if (at <= 0) return this.history[at]?.[1];
    return Delta.of(this.history.slice(0, at + 1).map(([, delta]) => delta));
  }

  /** The paths at which it may differ from the tree with that version. */
  pathsSince(version: string | undefined): Set<string> | undefined {
    return this.since(version)?.pathsIn(this.tree);
  }
}
