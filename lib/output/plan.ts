/** Works out what has to change in the output folder. It changes nothing there. */
import { existsSync, type Stats } from 'node:fs';
import { fold } from '../disk/spelling.js';
import { isExecutable, matchesStamp, stampOf } from '../disk/stamp.js';
import { BuildError } from '../errors/build-error.js';
import { codeOf } from '../errors/system.js';
import { type Entry, showOrigin } from '../tree/entry.js';
import { folderOf } from '../tree/path.js';
import type { Tree } from '../tree/tree.js';
import type { Folder } from './folder.js';
import { isLargeJoin, plainCauseOf, STAGING } from './stage.js';

/** A tree of which one file is cheap to ask for, and all of them may be dear. */
export type Files = Pick<Tree, 'get' | 'entries'>;

export interface Write {
  entry: Entry;
  /** What is moved into place for it: the file itself, or the outermost of its folders that is new. */
  unit: string;
}

export interface Plan {
  writes: Write[];
  /** The paths of the record that the tree no longer has. */
  obsolete: string[];
  /** Those of them at which a file may be removed, or is gone already and may have left an empty folder. */
  leaving: Set<string>;
  /** The files that are right but for their executable bit, each with its new mode. */
  modes: Map<string, number>;
}

export interface Planning {
  /** The files to look at, sorted. The others are known to be right. */
  entries: readonly Entry[];
  obsolete: string[];
  /** With this off, the record is believed for the files that have not changed in the tree. */
  verify: boolean;
  /** Without a record, a file that is just what the build would write is taken to be from an earlier one. */
  hasRecord: boolean;
  /** The paths that the graph reads. */
  read: ReadonlySet<string>;
}

/** For a folder: its outermost part that has to be made, and whether a file or a link is there instead. */
interface Gap {
  path: string;
  taken: boolean;
}

function bothFileAndFolder(file: Entry, inner: Entry): BuildError {
  return new BuildError(
    `"${file.path}" would be both a file, from ${showOrigin(file)}, and the folder of ${showOrigin(inner)}.`,
  );
}

class Planner {
  readonly plan: Plan;
  #gaps = new Map<string, Gap | undefined>([['', undefined]]);
  /** The folders that are known not to be a file of the tree as well. */
  readonly #folders = new Set(['']);
  /** The files that are leaving and their folders, by their folded paths. */
  readonly #spelled = new Map<string, string>();
  readonly #isNew: boolean;

  constructor(
    private readonly tree: Files,
    private readonly folder: Folder,
    private readonly how: Planning,
  ) {
    this.plan = { writes: [], obsolete: how.obsolete, leaving: new Set(), modes: new Map() };
    this.#isNew = !existsSync(folder.root);
    for (const path of this.#isNew ? [] : how.obsolete) this.#drop(path);
    this.#gaps = new Map([['', undefined]]);
    for (const path of this.plan.leaving) {
      for (let part = path; part !== ''; part = folderOf(part)) this.#spelled.set(fold(part), part);
    }
    for (const entry of how.entries) {
      try {
        this.#add(entry);
      } catch (error) {
        throw codeOf(error) === undefined ? error : folder.unwritable(entry, plainCauseOf(error), error);
      }
    }
  }

  /** Where letter case is ignored, `A.html` answers for `a.html` and takes it along when it goes. So that is made anew. */
  #isRespelled(path: string): boolean {
    return this.#spelled.size > 0 && (this.#spelled.get(fold(path)) ?? path) !== path;
  }

  #gapIn(path: string): Gap | undefined {
    if (this.#gaps.has(path)) return this.#gaps.get(path);
    let gap = this.#gapIn(folderOf(path));
    if (!gap) {
      const stats = this.#isNew ? undefined : this.folder.stat(path);
      if (!stats?.isDirectory()) gap = { path, taken: stats !== undefined };
      else if (this.#isRespelled(path)) gap = { path, taken: false };
    }
    this.#gaps.set(path, gap);
    return gap;
  }

  #drop(path: string): void {
    const gap = this.#gapIn(folderOf(path));
    // Nothing is removed through a link.
    if (gap?.taken || this.how.read.has(path)) return;
    const stats = gap ? undefined : this.folder.stat(path);
    if (stats?.isDirectory()) return;
    if (!stats || this.folder.ownerOf(path, stats) !== 'other') this.plan.leaving.add(path);
  }

  #isLeaving(path: string): boolean {
    return this.plan.leaving.has(path) || this.plan.leaving.has(this.#spelled.get(fold(path)) ?? path);
  }

  /** No disk can hold a file and a folder of one name. */
  #checkName(entry: Entry): void {
    if (entry.path.includes(STAGING) && entry.path.split('/').includes(STAGING)) {
      throw this.folder.unwritable(entry, `builds keep the name ${STAGING} for themselves`);
    }
    for (let path = folderOf(entry.path); !this.#folders.has(path); path = folderOf(path)) {
      this.#folders.add(path);
      const file = this.tree.get(path);
      if (file) throw bothFileAndFolder(file, entry);
    }
  }

  #checkFolderGoes(entry: Entry): void {
    const others = this.folder.filesBelow(entry.path).filter((inner) => !this.#isLeaving(inner));
    const [wanted] = others.sort().flatMap((inner) => this.tree.get(inner) ?? []);
    if (wanted) throw bothFileAndFolder(entry, wanted);
    if (others[0] !== undefined) throw this.folder.inTheWay(others[0], entry);
  }

  #checkMode({ path, meta }: Entry, stats: Stats): void {
    const { mode } = stats;
    if (meta.isExecutable === isExecutable(stats)) return;
    this.plan.modes.set(path, meta.isExecutable ? mode | ((mode & 0o444) >> 2) : mode & ~0o111);
  }

  #add(entry: Entry): void {
    const { folder, how } = this;
    const { path, content } = entry;
    const { files } = folder.written;
    const known = files.get(path);
    const mayStay = !this.#isNew && !this.#isRespelled(path);
    // The hash of such a file is worth asking for only once its size is known to be the same.
    if (mayStay && known && !isLargeJoin(content) && known.hash === content.hash) {
      const stats = folder.stat(path);
      const isRight = !how.verify || (stats && matchesStamp(known.stamp, stats));
      if (isRight && stats?.isFile()) this.#checkMode(entry, stats);
      if (isRight) return;
    }
    if (!known?.hash) this.#checkName(entry);
    const gap = this.#gapIn(folderOf(path));
    if (gap?.taken && !this.#isLeaving(gap.path)) {
      const file = this.tree.get(gap.path);
      throw file ? bothFileAndFolder(file, entry) : folder.inTheWay(gap.path, entry);
    }
    const stats = gap || this.#isNew ? undefined : folder.stat(path);
    if (stats?.isDirectory()) this.#checkFolderGoes(entry);
    else if (stats && !stats.isFile() && !stats.isSymbolicLink()) throw folder.inTheWay(path, entry);
    if (mayStay && stats?.isFile() && stats.size === content.size && folder.hashOf(path, stats) === content.hash) {
      const found = how.hasRecord && folder.ownerOf(path, stats) === 'other';
      files.set(path, { hash: content.hash, stamp: stampOf(stats), found });
      this.#checkMode(entry, stats);
    } else this.plan.writes.push({ entry, unit: gap?.path ?? path });
  }
}

/** Files that turn out to be right as they are go into the folder's record. */
export function planOutput(tree: Files, folder: Folder, how: Planning): Plan {
  return new Planner(tree, folder, how).plan;
}
