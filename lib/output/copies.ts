/** Copies of the files that a build replaces and did not write. */
import { existsSync, lstatSync, mkdirSync, readdirSync, rmSync, type Stats } from 'node:fs';
import { dirname, join } from 'node:path';
import { duplicate } from '../disk/move.js';
import { showList } from '../errors/show-list.js';
import { relativeTo } from '../tree/path.js';

/** The room for the copies of earlier builds. Those of the last take no more than the files did in the output. */
const ROOM = 200_000_000;
/** What a file or a folder takes at least. */
const BLOCK = 4096;
const NAMED = 20;

function sizeOf(file: string): number {
  const stats = lstatSync(file);
  if (!stats.isDirectory()) return Math.max(stats.size, BLOCK);
  return readdirSync(file).reduce((sum, name) => sum + sizeOf(join(file, name)), BLOCK);
}

/** The copies that one build makes, in a folder that is named for its time. */
export class Copies {
  readonly #all: string;
  readonly #paths: string[] = [];
  #folder: string | undefined;

  constructor(state: string) {
    this.#all = join(state, 'replaced');
  }

  /** `path` is that of `file` in the output folder. */
  keep(path: string, file: string, stats: Stats): void {
    for (let time = Date.now(); this.#folder === undefined; time++) {
      const folder = join(this.#all, new Date(time).toISOString().replaceAll(':', '-'));
      if (!existsSync(folder)) this.#folder = folder;
    }
    mkdirSync(dirname(join(this.#folder, path)), { recursive: true });
    duplicate(file, join(this.#folder, path), stats.isFile());
    this.#paths.push(path);
  }

  /** For when the files are back in their places. */
  discard(): void {
    if (this.#folder !== undefined) rmSync(this.#folder, { recursive: true, force: true });
  }

  /** Makes room, and gives the warning that says where the copies are, if there are any. */
  finish(cwd: string, shown: string): string[] {
    if (this.#folder === undefined) return [];
    const near = relativeTo(cwd, this.#folder);
    const dropped = this.#dropOldest();
    return [
      `These files in ${shown}/ were not as a build wrote them, and were replaced: ` +
        `${showList(this.#paths.sort(), NAMED)}. Copies are in ${near.startsWith('../') ? this.#folder : near}/.` +
        (dropped.length > 0 ? ` To make room, the older copies in ${showList(dropped, NAMED)} were deleted.` : ''),
    ];
  }

  #dropOldest(): string[] {
    const dropped: string[] = [];
    let used = 0;
    try {
      for (const name of readdirSync(this.#all).sort().reverse()) {
        const folder = join(this.#all, name);
        if (folder === this.#folder) continue;
        used += used > ROOM ? 0 : sizeOf(folder);
        if (used <= ROOM) continue;
        rmSync(folder, { recursive: true });
        dropped.unshift(name);
      }
    } catch {
      // The output is whole by now, and the next build that keeps a copy tries again.
    }
    return dropped;
  }
}
