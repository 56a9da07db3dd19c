import { existsSync, lstatSync, mkdirSync, renameSync, rmdirSync, rmSync, unlinkSync } from 'node:fs';
import { dirname, join, sep } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { withLock } from '../disk/lock.js';
import { realPath } from '../disk/real-path.js';
import { hashFile } from '../disk/source-file.js';
import { FINE_GRAIN, matchesStamp, type Stamp, stampOf, trusted } from '../disk/stamp.js';
import { makeStateFolder } from '../disk/state-folder.js';
import { BuildError } from '../errors/build-error.js';
import { showList } from '../errors/show-list.js';
import { causeOf, codeOf } from '../errors/system.js';
import { Unreliable } from '../errors/unreliable.js';
import type { ThreadPool } from '../threads/pool.js';
import { spread } from '../threads/spread.js';
import type { Changes } from '../tree/changes.js';
import type { Content } from '../tree/content.js';
import { byPath, type Entry, makeEntry } from '../tree/entry.js';
import { folderOf, isWithin, relativeTo } from '../tree/path.js';
import { Tree } from '../tree/tree.js';
import { checkFolders, filesBelow, lstatIfAny, type OutputPlan, planOutput, type Write } from './plan.js';
import { type StagedFile, stageFile, toStage } from './stage.js';
import { type Written, WrittenRecord } from './written-record.js';

/** Inside the output folder, since a file can be moved in one step only within its file system. */
const STAGING = '.brocsmith-staging';

const MANY_WRITES = 2000;

/** How many unknown files a warning names. */
const NAMED = 20;

export interface Synced {
  changes: Changes;
  unchanged: number;
  warnings: string[];
}

/** The tree to write. Asking for the whole of it may be dear. */
export interface Result {
  readonly tree: Tree;
  readonly isLoaded: boolean;
  readonly hash: string;
  find(id: string): Entry | undefined;
  /** The few files in which it differs from the tree with this hash, if it is known to be only those. */
  since(hash: string): ReadonlySet<string> | undefined;
}

export interface SyncOptions {
  /** Look at every file on disk, to find those that were altered by hand. */
  verify: boolean;
  /** Contents that are at hand by their hash alone. */
  recall(hash: string): Content | undefined;
  pool: ThreadPool;
  signal: AbortSignal;
  progress(done: number, total: number): void;
}

/**
 * The files of `result` by what the record says, which differs from it in the files `edited` only. A fresh checkout
 * so gets its output back without going through any node. Nothing if some contents are not at hand.
 */
function recalled(
  { files }: Written,
  result: Result,
  edited: ReadonlySet<string>,
  recall: SyncOptions['recall'],
): Tree | undefined {
  const newer = new Map([...edited].flatMap((id) => result.find(id) ?? []).map(({ path, content }) => [path, content]));
  const entries: Entry[] = [];
  for (const [path, { hash }] of files) {
    const content = newer.get(path) ?? recall(hash);
    if (!content) return undefined;
    entries.push(makeEntry({ id: path, source: path, origin: undefined }, path, content));
  }
  return new Tree(entries.sort(byPath));
}

/**
 * Keeps a folder equal to a tree. Everything is first written out of sight and then moved into place, so a build that
 * fails or is killed leaves no half-written file.
 */
export class Output {
  readonly #shown: string;
  readonly #record: WrittenRecord;

  constructor(
    readonly root: string,
    private readonly cwd: string,
  ) {
    this.#shown = relativeTo(cwd, root) || '.';
    this.#record = new WrittenRecord(cwd, root);
  }

  /** Refuses a folder whose synchronisation could overwrite what the build reads. `what` names the place. */
  checkClearOf(place: string, what: string): void {
    const [output, other] = [realPath(this.root), realPath(place)];
    if (!isWithin(output, other)) return;
    const relation = output === other ? 'is' : 'holds';
    const name = relativeTo(this.cwd, place) || '.';
    throw new BuildError(
      `The output folder "${this.#shown}" ${relation} ${what} "${name}". Choose another output folder.`,
    );
  }

  /** The tree is asked for only if the folder may differ from it. */
  async sync(result: Result, options: SyncOptions): Promise<Synced> {
    try {
      return await withLock(join(makeStateFolder(this.cwd), 'lock'), () => this.#sync(result, options));
    } catch (error) {
      if (typeof codeOf(error) !== 'string') throw error;
      throw this.#unwritable(relativeTo(this.cwd, (error as NodeJS.ErrnoException).path ?? this.root), error);
    }
  }

  #unwritable(path: string, error: unknown): BuildError {
    return new BuildError(`${path} cannot be written: ${causeOf(error)}.`, { cause: error });
  }

  async #sync(result: Result, options: SyncOptions): Promise<Synced> {
    const { root } = this;
    if (lstatIfAny(root + sep)?.isDirectory() !== true && existsSync(root)) {
      throw new BuildError(`The output folder "${this.#shown}" is a file.`);
    }
    const staging = join(root, STAGING);
    rmSync(staging, { recursive: true, force: true });
    const written = this.#record.load();
    const edited = typeof written?.tree === 'string' ? result.since(written.tree) : undefined;
    const state =
      written && edited && existsSync(root) ? (options.verify ? this.#inspect(written) : 'intact') : 'altered';
    if (written && edited?.size === 0 && state === 'intact') {
      return { changes: { added: [], changed: [], removed: [] }, unchanged: written.files.size, warnings: [] };
    }
    let plan: OutputPlan;
    if (written && edited && state !== 'altered') plan = this.#planEdits(result, edited, written);
    else {
      const known = written && edited && !result.isLoaded && recalled(written, result, edited, options.recall);
      plan = this.#planAll(known || result.tree, written, options.verify);
    }
    const strangers = !written && existsSync(root) ? filesBelow(root).filter((path) => !result.tree.get(path)) : [];
    const unchanged = plan.kept.size;
    const { writes, obsolete } = plan;
    const pathsOf = (chosen: Write[]): string[] => chosen.map(({ entry }) => entry.path);
    mkdirSync(staging, { recursive: true });
    try {
      const units = await this.#stage(plan, staging, options);
      this.#record.announce(pathsOf(writes));
      this.#commit(plan, units);
    } finally {
      rmSync(staging, { recursive: true, force: true });
    }
    // Waiting for the clock to move on spares the next build reading these files and saving the record again.
    if (writes.length > MANY_WRITES) await sleep(FINE_GRAIN);
    const now = Date.now();
    for (const file of plan.kept.values()) file.stamp = trusted(file.stamp, now);
    const warnings = strangers.length > 0 ? [this.#describeStrangers(strangers.sort())] : [];
    try {
      this.#record.save({ tree: result.hash, files: plan.kept });
    } catch (error) {
      // The output is whole, and what was announced still accounts for it.
      warnings.push(`The record of written files was not saved: ${causeOf(error)}.`);
    }
    const changes = {
      added: pathsOf(writes.filter(({ replaces }) => !replaces)),
      changed: pathsOf(writes.filter(({ replaces }) => replaces)),
      removed: obsolete
        .filter(({ exists }) => exists)
        .map(({ path }) => path)
        .sort(),
    };
    return { changes, unchanged, warnings };
  }

  #describeStrangers(paths: readonly string[]): string {
    return (
      `There is no record of what was written to ${this.#shown}/ before, so these files, which the build does not ` +
      `produce, were left there: ${showList(paths, NAMED)}.`
    );
  }

  /** Compares the folder with its record. A file that has only been touched gets its new stamp in `written`. */
  #inspect({ files }: Written): 'intact' | 'touched' | 'altered' {
    let touched = false;
    for (const [path, known] of files) {
      const file = this.root + sep + path;
      const stats = lstatIfAny(file);
      if (stats && matchesStamp(known.stamp, stats)) continue;
      if (!stats?.isFile() || hashFile(file) !== known.hash) return 'altered';
      known.stamp = stampOf(stats);
      touched = true;
    }
    return touched ? 'touched' : 'intact';
  }

  #planAll(tree: Tree, written: Written | undefined, verify: boolean): OutputPlan {
    checkFolders(tree);
    return planOutput(tree, this.root, this.#shown, written?.files ?? new Map(), verify || !existsSync(this.root));
  }

  /** For a folder that is known to hold the tree but for a few files. */
  #planEdits(result: Result, edited: ReadonlySet<string>, { files }: Written): OutputPlan {
    const entries = [...edited].flatMap((id) => result.find(id) ?? []).filter(({ path }) => files.has(path));
    const plan = planOutput(new Tree(entries.sort(byPath)), this.root, this.#shown, new Map(), true);
    for (const { entry } of plan.writes) files.delete(entry.path);
    for (const [path, file] of plan.kept) files.set(path, file);
    return { ...plan, kept: files };
  }

  /** Writes the files under `staging`, adds them to `kept`, and gives where each unit waits. */
  async #stage(
    { writes, kept }: OutputPlan,
    staging: string,
    { pool, signal, progress }: SyncOptions,
  ): Promise<Map<string, string>> {
    const units = new Map<string, string>();
    for (const { unit } of writes) if (!units.has(unit)) units.set(unit, staging + sep + units.size);
    const send = ({ entry: { path, content }, unit }: Write): StagedFile => {
      const file = units.get(unit) + path.slice(unit.length);
      return { file, folder: unit === path ? undefined : dirname(file), from: toStage(content) };
    };
    const accept = ({ entry: { path, content } }: Write, stamp: Stamp | null | string): void => {
      if (stamp === null) throw new Unreliable(content.backing?.file);
      if (typeof stamp === 'string') throw new Error(stamp);
      kept.set(path, { hash: content.hash, stamp });
    };
    await spread<Write, Stamp | null | string>(writes, {
      signal,
      progress,
      here: (write) => accept(write, stageFile(send(write))),
      fail: (error, { entry }) =>
        error instanceof Unreliable ? error : this.#unwritable(`${this.#shown}/${entry.path}`, error),
      // Large batches keep the threads at work while this one is saving the cache.
      elsewhere: {
        pool,
        service: 'stage',
        batch: 700,
        shared: undefined,
        weigh: ({ entry }) => entry.content.size,
        send,
        accept,
      },
    });
    return units;
  }

  #commit({ obsolete, kept }: OutputPlan, units: ReadonlyMap<string, string>): void {
    for (const { path, exists } of obsolete) {
      if (exists) unlinkSync(this.root + sep + path);
      this.#prune(folderOf(path));
    }
    for (const [unit, staged] of units) {
      const target = this.root + sep + unit;
      const file = kept.get(unit);
      // The plan has made sure that a folder in the place of a file holds no file by now.
      if (file && lstatIfAny(target)?.isDirectory()) rmSync(target, { recursive: true });
      if (obsolete.length > 0) mkdirSync(dirname(target), { recursive: true });
      renameSync(staged, target);
      // Moving a file changes its stamp.
      if (file) file.stamp = stampOf(lstatSync(target));
    }
  }

  /** Removes `folder` and those around it, as far as they are empty. */
  #prune(folder: string): void {
    for (let path = folder; path !== ''; path = folderOf(path)) {
      try {
        rmdirSync(this.root + sep + path);
      } catch (error) {
        if (codeOf(error) !== 'ENOENT') return;
      }
    }
  }
}
