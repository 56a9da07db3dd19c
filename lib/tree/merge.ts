/** Trees that are made of other trees as they are: by a merge, or by the two ends of a branch. */
import type { Content } from './content.js';
import { Delta } from './delta.js';
import { byPath, type Entry, makeEntry, withIdentity } from './entry.js';
import { type Fields, mergeDeep } from './fields.js';
import { stemOf } from './path.js';
import { collision, NO_DATA, type Origin, Tree } from './tree.js';

const HINT = ' Rename one, or merge with { overwrite: true } to let the later win.';

const RENAMED = '>merge:';

/** What happens where two trees have a file at one path: it must be the same, the later wins, or it is an error. */
type Rule = 'same' | 'later' | 'never';

/** Contents that are made on demand are not made just to be compared. */
const sameBytes = (a: Content, b: Content): boolean =>
  a === b || a.key === b.key || ((a.laterKey ?? b.laterKey) === undefined && a.hash === b.hash);

/** The files of several trees. */
export class Union implements Origin {
  #claims: readonly Tree[] | undefined;
  /** Files are looked up again and again, and must then be the same objects. */
  readonly #found = new Map<string, Entry | undefined>();
  readonly tree: Tree;

  private constructor(
    private readonly trees: readonly Tree[],
    private readonly rule: Rule,
    readonly data: () => Fields,
    aside: Tree | undefined,
  ) {
    this.tree = new Tree(this, aside);
  }

  /** Data merges deeply, and the later value wins. */
  static merge(trees: readonly Tree[], overwrite: boolean): Union {
    const data = (): Fields =>
      trees.map((tree): unknown => tree.data).reduce(mergeDeep, trees[0]?.data ?? NO_DATA) as Fields;
    return new Union(trees, overwrite ? 'later' : 'same', data, trees.find(({ aside }) => aside)?.aside);
  }

  /** What a branch made of `split`, together with the files that were set aside. */
  static rejoin(split: Tree, made: Tree): Union {
    const others = split.aside as Tree;
    return new Union([others, made], 'never', () => made.data, others.aside);
  }

  /**
   * One source file may arrive by two routes, say as a page and as a download. Links to it should lead to the page, so
   * a tree with data, which is where links are kept, has the first claim to an identity.
   */
  get claims(): readonly Tree[] {
    const hasData = (tree: Tree): number => Number(Object.keys(tree.data).length > 0);
    this.#claims ??= this.trees.toSorted((a, b) => hasData(b) - hasData(a));
    return this.#claims;
  }

  /** Differs when the order of claims does. */
  get precedence(): string {
    return this.claims.map((tree) => this.trees.indexOf(tree)).join();
  }

  get size(): number {
    return this.trees.reduce((sum, { size }) => sum + size, 0);
  }

  at(path: string): Entry | undefined {
    if (!this.#found.has(path)) {
      const entries = this.trees.flatMap((tree) => {
        const entry = tree.get(path);
        return entry ? this.#claimed(entry, tree) : [];
      });
      this.#found.set(path, entries.length > 0 ? entries.reduce((a, b) => this.#meet(a, b)) : undefined);
    }
    return this.#found.get(path);
  }

  own(id: string): Entry | undefined {
    const paths = this.trees.flatMap((tree) => tree.own(id)?.path ?? []);
    for (let at = id.indexOf(RENAMED); at >= 0; at = id.indexOf(RENAMED, at + 1))
      paths.push(id.slice(at + RENAMED.length));
    return paths.map((path) => this.at(path)).find((entry) => entry?.id === id);
  }

  from(stem: string): Entry[] {
    const paths = new Set(this.trees.flatMap((tree) => tree.from(stem).map(({ path }) => path)));
    return [...paths].map((path) => this.at(path) as Entry).filter(({ source }) => stemOf(source) === stem);
  }

  all(): ReturnType<Origin['all']> {
    const lists = this.trees.map(({ entries }) => entries);
    const all = lists.flatMap((list, at) => list.map((entry) => this.#claimed(entry, this.trees[at] as Tree)));
    const entries: Entry[] = [];
    for (const entry of all.sort(byPath)) {
      const last = entries.at(-1);
      if (last?.path !== entry.path) entries.push(entry);
      else entries[entries.length - 1] = this.#meet(last, entry);
    }
    return { entries };
  }

  /** How this differs from the union of the earlier trees. Throws if two files meet that must not. */
  update(incoming: readonly (Delta | undefined)[]): Delta | undefined {
    const delta = Delta.of(incoming);
    try {
      if (delta) this.#widen(delta, incoming as Delta[]);
      else void this.tree.entries;
    } catch (error) {
      // Only the whole tree tells which collision a clean build reports.
      void this.tree.entries;
      throw error;
    }
    return delta;
  }

  /** A change to a file reaches those that share its identity, and then those that share a path with any of them. */
  #widen(delta: Delta, incoming: readonly Delta[]): void {
    const { trees } = this;
    const isContested = (id: string): boolean => {
      const holds = (tree: Tree): boolean => tree.own(id) !== undefined;
      const moved = incoming.some(({ moves }) => moves.has(id));
      if (!moved) return trees.filter(holds).length > 1;
      return trees.filter((tree, at) => incoming[at]?.moves.has(id) || holds(tree)).length > 1;
    };
    const pathsOf = (id: string): string[] => trees.flatMap((tree) => tree.own(id)?.path ?? []);
    const note = (id: string, paths: Iterable<string>, moves: boolean): void => {
      const contested = isContested(id);
      for (const path of [...paths]) {
        for (const name of contested ? [id, id + RENAMED + path] : [id]) {
          if (moves) delta.move(name, path);
          else delta.ids.add(name);
        }
      }
    };
    const touched = new Set<string>();
    for (const id of [...delta.ids]) {
      const moves = delta.moves.get(id);
      const paths = [...(moves ?? []), ...pathsOf(id)];
      note(id, paths, moves !== undefined);
      for (const path of paths) touched.add(path);
    }
    const moved = delta.movedPaths();
    for (const path of touched) {
      this.at(path);
      for (const tree of trees) {
        const id = tree.get(path)?.id;
        if (id !== undefined) note(id, [path], moved.has(path));
      }
    }
  }

  #claimed(entry: Entry, from: Tree): Entry {
    const { id, path } = entry;
    if (!this.trees.some((tree) => tree !== from && tree.own(id))) return entry;
    const first = this.claims.find((tree) => tree.own(id))?.own(id);
    return first?.path === path ? entry : withIdentity(entry, id + RENAMED + path);
  }

  #meet(earlier: Entry, later: Entry): Entry {
    const { path, content, meta, body } = earlier;
    if (this.rule === 'later') return later;
    if (this.rule === 'never') throw collision(path, earlier, later);
    if (!sameBytes(content, later.content)) throw collision(path, earlier, later, HINT);
    if (meta === later.meta) return earlier;
    return makeEntry(earlier, path, content, meta.with(later.meta), body);
  }
}

/** The files that pass `test`, with the others set aside. */
export function splitTree(tree: Tree, test: (path: string) => boolean): Tree {
  const part = (keeps: (path: string) => boolean, data: () => Fields): Origin => ({
    size: tree.size,
    at: (path) => (keeps(path) ? tree.get(path) : undefined),
    own(id) {
      const entry = tree.own(id);
      return entry && keeps(entry.path) ? entry : undefined;
    },
    from: (stem) => tree.from(stem).filter(({ path }) => keeps(path)),
    all: () => ({ entries: tree.entries.filter(({ path }) => keeps(path)) }),
    data,
  });
  const others = part(
    (path) => !test(path),
    () => NO_DATA,
  );
  return new Tree(
    part(test, () => tree.data),
    new Tree(others, tree.aside),
  );
}
