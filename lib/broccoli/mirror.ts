import { mkdirSync, readdirSync, rmdirSync, rmSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { folderOf } from '../tree/path.js';

/** A folder that is kept equal to a tree by writing only the difference, since plugins go by file times. */
export class Mirror {
  #hashes = new Map<string, string>();
  /** The latest file time so far. */
  #clock = 0;

  constructor(readonly folder: string) {}

  /** `hashes` has every path of the tree, with a text that changes when the file does. `read` is asked only for files that differ. */
  update(hashes: ReadonlyMap<string, string>, read: (path: string) => Uint8Array): void {
    const clock = this.#clock;
    mkdirSync(this.folder, { recursive: true });
    for (const path of this.#hashes.keys()) if (!hashes.has(path)) this.#remove(path);
    for (const [path, hash] of hashes) {
      if (this.#hashes.get(path) === hash) continue;
      const [file, bytes] = [join(this.folder, path), read(path)];
      this.#hashes.set(path, '');
      mkdirSync(dirname(file), { recursive: true });
      writeFileSync(file, bytes);
      // An edit that kept the size and fell into the same tick of the clock would go unseen.
      if (statSync(file).mtimeMs < clock + 2) utimesSync(file, new Date(), new Date(clock + 3));
      this.#clock = Math.max(this.#clock, statSync(file).mtimeMs);
      this.#hashes.set(path, hash);
    }
  }

  /** To be called when the folder has been removed. */
  forget(): void {
    this.#hashes.clear();
  }

  #remove(path: string): void {
    rmSync(join(this.folder, path), { force: true });
    this.#hashes.delete(path);
    for (let parent = folderOf(path); parent !== ''; parent = folderOf(parent)) {
      if (readdirSync(join(this.folder, parent)).length > 0) break;
      rmdirSync(join(this.folder, parent));
    }
  }
}
