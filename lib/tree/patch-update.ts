import { Content } from './content.js';
import { Delta } from './delta.js';
import { encode, isPortable } from './encoding.js';
import { type Author, changesNothing, copyId, type Edit, type Entry, sameEdit } from './entry.js';
import { type DataEdit, DataEdits, Edited, type Patch, Patched } from './patch.js';
import type { Tree } from './tree.js';

type Edits = readonly Edit[];

/** What becomes of a file that a patch does not name. */
export const KEEP: Edits = [{}];

const samePaths = (a: Edits, b: Edits): boolean =>
  a.length === b.length && a.every((edit, at) => edit.path === b[at]?.path);

const sameFile = (a: Entry, b: Entry): boolean =>
  a.path === b.path &&
  a.source === b.source &&
  a.content.key === b.content.key &&
  a.content.isText === b.content.isText &&
  a.meta.equals(b.meta);

/** Brings a patch up to date, and works out how its tree differs from the one that it made before. */
export class PatchUpdate {
  readonly patch: Patch;
  /** False once it is given a function or an instance, which no other process could get back. */
  portable = true;
  /** What the patch had for the keys that have been changed. */
  #edited = new Map<string, Edits>();
  #created = new Map<string, Entry | undefined>();
  #collides = false;

  constructor(
    private readonly before: Patch,
    private readonly author: Author,
  ) {
    this.patch = before.fork();
  }

  edit(id: string, edits: Edits): void {
    const old = this.before.edited.get(id)?.edits ?? KEEP;
    const now = edits.length === 1 && changesNothing(edits[0] as Edit) ? KEEP : edits;
    if (old === now) return;
    const lasts = now.every(({ meta }) => this.#lasts(meta?.isPortable));
    if (lasts && old.length === now.length && old.every((edit, at) => sameEdit(edit, now[at] as Edit))) return;
    this.#edited.set(id, old);
    if (now === KEEP) this.patch.edited.delete(id);
    else this.patch.edited.set(id, new Edited(now));
  }

  /** Without `entry`, the file is no longer made. */
  create(id: string, entry: Entry | undefined): void {
    const old = this.before.created.get(id);
    if (!entry) this.patch.created.delete(id);
    else if (this.#lasts(entry.meta.isPortable) && old && sameFile(old, entry)) return;
    else this.patch.created.set(id, entry);
    this.#created.set(id, old);
  }

  editData(edits: readonly DataEdit[]): void {
    const encoded = edits.length > 0 ? encode(edits) : undefined;
    const content = encoded === undefined ? undefined : Content.fromText(encoded);
    if (!this.#lasts(isPortable(encoded ?? '')) || content?.key !== this.before.data?.encoded.key)
      this.patch.data = content && new DataEdits(content, edits);
  }

  get hasChanged(): boolean {
    return this.#edited.size + this.#created.size > 0 || this.patch.data !== this.before.data;
  }

  /** `incoming` is how `input` differs from the tree that the patch was for. Throws if two files meet at a path. */
  finish(input: Tree, incoming: Delta | undefined): { tree: Tree; delta: Delta | undefined } {
    this.#index();
    const { patch, author } = this;
    const tree = patch.applyTo(input, author);
    const delta = incoming && this.#deltaOf(input, incoming);
    if (patch.placed.size > 0 || this.#collides) {
      const patched = new Patched(input, patch, author);
      const meet = (path: string): boolean => {
        const [placed, left] = [patched.placedAt(path), patched.leftAt(path)];
        return placed !== undefined && left !== undefined && placed !== left;
      };
      // Only the whole tree tells which collision a clean build reports.
      if (this.#collides || !delta || [...delta.movedPaths()].some(meet)) void tree.entries;
    }
    return { tree, delta };
  }

  /** A value that does not last replaces even its equal, which may have come from the cache without its function. */
  #lasts(lasts = true): boolean {
    this.portable &&= lasts;
    return lasts;
  }

  #editsOf(id: string): Edits {
    return this.patch.edited.get(id)?.edits ?? KEEP;
  }

  /** Paths are given up before any is taken, since two files may swap. */
  #index(): void {
    const { placed, parents, created } = this.patch;
    const take = (path: string, key: string): void => {
      this.#collides ||= placed.get(path) !== undefined;
      placed.set(path, key);
    };
    const moved: string[] = [];
    this.#edited.forEach((old, id) => {
      if (samePaths(old, this.#editsOf(id))) return;
      moved.push(id);
      for (const { path } of old) {
        if (path === undefined) continue;
        placed.delete(path);
        if (old.length > 1) parents.delete(copyId(id, this.author.label, path));
      }
    });
    const made = [...this.#created].filter(([id, old]) => old?.path !== created.get(id)?.path);
    for (const [, old] of made) if (old) placed.delete(old.path);
    for (const id of moved) {
      const edits = this.#editsOf(id);
      let staying = 0;
      for (const { path } of edits) {
        if (path === undefined) this.#collides ||= ++staying > 1;
        else {
          take(path, id);
          if (edits.length > 1) parents.set(copyId(id, this.author.label, path), id);
        }
      }
    }
    for (const [id] of made) {
      const entry = created.get(id);
      if (entry) take(entry.path, id);
    }
  }

  #deltaOf(input: Tree, incoming: Delta): Delta {
    if (incoming.isEmpty && !this.hasChanged) return incoming;
    const delta = new Delta();
    delta.data = incoming.data || this.patch.data !== this.before.data;
    const follow = (id: string): void => {
      const now = this.#editsOf(id);
      const old = this.#edited.get(id) ?? now;
      // It was dropped, and still is.
      if (old.length + now.length === 0) return;
      delta.ids.add(id);
      const paths = incoming.moves.get(id);
      const moves = paths !== undefined || !samePaths(old, now);
      for (const path of paths ?? []) delta.move(id, path);
      const here = moves ? input.own(id)?.path : undefined;
      if (here !== undefined) delta.move(id, here);
      for (const edits of old === now ? [now] : [old, now]) {
        for (const { path } of edits) {
          if (path === undefined) continue;
          if (moves) delta.move(id, path);
          if (edits.length === 1) continue;
          const copy = copyId(id, this.author.label, path);
          if (moves) delta.move(copy, path);
          else delta.ids.add(copy);
        }
      }
    };
    for (const id of incoming.ids) follow(id);
    for (const id of this.#edited.keys()) if (!incoming.ids.has(id)) follow(id);
    for (const [id, old] of this.#created) {
      const now = this.patch.created.get(id);
      delta.ids.add(id);
      if (old?.path !== now?.path) for (const entry of [old, now]) if (entry) delta.move(id, entry.path);
    }
    return delta;
  }
}
