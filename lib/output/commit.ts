import { chmodSync, lstatSync, mkdirSync, readdirSync, rmdirSync, rmSync, type Stats } from 'node:fs';
import { dirname, join, sep } from 'node:path';
import { duplicate, move, rename } from '../disk/move.js';
import { BuildError } from '../errors/build-error.js';
import { codeOf } from '../errors/system.js';
import type { Entry } from '../tree/entry.js';
import { folderOf } from '../tree/path.js';
import type { Copies } from './copies.js';
import type { Folder } from './folder.js';
import { plainCauseOf, STAGING } from './stage.js';

/** A file, or a new folder with all its files, that waits in the staging folder. */
export interface Unit {
  path: string;
  staged: string;
  /** The file itself, or the first in the folder. */
  entry: Entry;
}

/** Puts `staged` at `target` in one step. On another mount, that takes a step to a place beside the target first. */
function putInPlace(staged: string, target: string): void {
  try {
    rename(staged, target);
  } catch (error) {
    if (codeOf(error) !== 'EXDEV') throw error;
    const beside = join(dirname(target), STAGING);
    try {
      move(staged, beside);
      rename(beside, target);
    } finally {
      rmSync(beside, { recursive: true, force: true });
    }
  }
}

/**
 * The changes to the output folder, which can all be undone. What they remove or replace waits in the staging folder.
 * Whose a file is, is asked right before it goes, since staging may have taken long.
 */
export class Commit {
  readonly removed: string[] = [];
  readonly replaced = new Set<string>();
  /** The files that were to be removed, and have become somebody else's since the plan was made. */
  readonly spared: string[] = [];
  readonly #undo: (() => void)[] = [];

  constructor(
    private readonly folder: Folder,
    private readonly copies: Copies,
  ) {}

  remove(path: string): void {
    const { folder } = this;
    try {
      const stats = folder.stat(path);
      if (!stats) return;
      const [file, old, owner] = [folder.fileOf(path), this.#nextAside(), folder.ownerOf(path, stats)];
      if (owner === 'other') {
        this.spared.push(path);
        return;
      }
      if (owner === 'unknown') this.#keepCopy(path, stats);
      move(file, old);
      this.#undo.push(() => putInPlace(old, file));
      this.removed.push(path);
    } catch (error) {
      if (error instanceof BuildError) throw error;
      throw new BuildError(`${folder.shown}/${path} cannot be removed: ${plainCauseOf(error)}.`, { cause: error });
    }
  }

  place({ path, staged, entry }: Unit): void {
    try {
      this.#place(path, staged, path !== entry.path, entry);
    } catch (error) {
      throw error instanceof BuildError ? error : this.folder.unwritable(entry, plainCauseOf(error), error);
    }
  }

  /** Gives whether the folder is as it was. */
  rollBack(): boolean {
    let isWhole = true;
    for (const undo of this.#undo.reverse()) {
      try {
        undo();
      } catch {
        isWhole = false;
      }
    }
    if (isWhole) this.copies.discard();
    return isWhole;
  }

  /** Removes the folders around `path`, as far as they are empty. It comes last, as it is not undone. */
  prune(path: string): void {
    for (let around = folderOf(path); around !== ''; around = folderOf(around)) {
      try {
        rmdirSync(this.folder.fileOf(around));
      } catch (error) {
        if (codeOf(error) !== 'ENOENT') return;
      }
    }
  }

  #nextAside(): string {
    return this.folder.fileOf(`${STAGING}${sep}old-${this.#undo.length}`);
  }

  #keepCopy(path: string, stats: Stats): void {
    try {
      this.copies.keep(path, this.folder.fileOf(path), stats);
    } catch (cause) {
      const name = `${this.folder.shown}/${path}`;
      throw new BuildError(
        `${name} is not as a build wrote it, and no copy of it can be kept: ${plainCauseOf(cause)}. Move or delete it.`,
        { cause },
      );
    }
  }

  #place(path: string, staged: string, isFolder: boolean, entry: Entry): void {
    const { folder } = this;
    const target = folder.fileOf(path);
    const stats = folder.stat(path);
    if (stats && !stats.isDirectory()) {
      if (isFolder) throw folder.inTheWay(path, entry);
      if (folder.ownerOf(path, stats) !== 'build') this.#keepCopy(path, stats);
      const old = this.#nextAside();
      duplicate(target, old, stats.isFile());
      putInPlace(staged, target);
      this.#undo.push(() => putInPlace(old, target));
      this.replaced.add(path);
    } else if (stats && isFolder && folder.filesBelow(path).length > 0) {
      // The folder has come meanwhile, or the disk takes another spelling for it.
      for (const item of readdirSync(staged, { withFileTypes: true })) {
        this.#place(`${path}/${item.name}`, staged + sep + item.name, item.isDirectory(), entry);
      }
    } else {
      if (stats) this.#removeEmpty(target);
      putInPlace(staged, target);
      this.#undo.push(() => move(target, staged));
    }
  }

  /** Fails rather than remove a file. */
  #removeEmpty(folder: string): void {
    for (const item of readdirSync(folder, { withFileTypes: true })) {
      if (item.isDirectory()) this.#removeEmpty(folder + sep + item.name);
    }
    const { mode } = lstatSync(folder);
    rmdirSync(folder);
    this.#undo.push(() => {
      mkdirSync(folder);
      chmodSync(folder, mode);
    });
  }
}
