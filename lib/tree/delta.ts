import type { Tree } from './tree.js';

export type DeltaJson = [ids: string[], moves: [id: string, path: string][], data: boolean];

/**
 * How a tree may differ from an earlier one. It names all that does, and may name more. Where a delta is expected,
 * `undefined` says that anything may differ, as it does in a clean build.
 */
export class Delta {
  /** The files that may have come, gone or changed in any way, here or aside. */
  readonly ids = new Set<string>();
  /** For each of those that may have come, gone or moved, the paths that it had or has. */
  readonly moves = new Map<string, Set<string>>();
  data = false;

  /** Nothing if one of them is unknown. */
  static of(deltas: readonly (Delta | undefined)[]): Delta | undefined {
    const all = new Delta();
    for (const delta of deltas) {
      if (!delta) return undefined;
      for (const id of delta.ids) all.ids.add(id);
      for (const [id, paths] of delta.moves) for (const path of paths) all.move(id, path);
      all.data ||= delta.data;
    }
    return all;
  }

  static fromJSON([ids, moves, data]: DeltaJson): Delta {
    const delta = new Delta();
    for (const id of ids) delta.ids.add(id);
    for (const [id, path] of moves) delta.move(id, path);
    delta.data = data;
    return delta;
  }

  toJSON(): DeltaJson {
    const moves = [...this.moves].flatMap(([id, paths]) => [...paths].map((path): [string, string] => [id, path]));
    return [[...this.ids], moves, this.data];
  }

  get isEmpty(): boolean {
    return this.ids.size === 0 && !this.data;
  }

  /** Notes that a file may have come to `path`, or left it. */
  move(id: string, path: string): void {
    this.ids.add(id);
    this.moves.set(id, (this.moves.get(id) ?? new Set<string>()).add(path));
  }

  /** The paths at which a file may have come or gone. */
  movedPaths(): Set<string> {
    const all = new Set<string>();
    for (const paths of this.moves.values()) for (const path of paths) all.add(path);
    return all;
  }

  /** The paths at which `tree`, the later of the two, may differ. */
  pathsIn(tree: Tree): Set<string> {
    const paths = this.movedPaths();
    for (const id of this.ids) {
      const path = tree.own(id)?.path;
      if (path !== undefined) paths.add(path);
    }
    return paths;
  }
}
