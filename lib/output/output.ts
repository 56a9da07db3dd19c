/**
 * The output folder belongs to the user as much as to the build, and a build may be killed at any moment.
 *
 * So a record tells which files builds wrote (`written-record.ts`), and only those are removed without a copy. What has to change is
 * planned first (`plan.ts`), written out of sight (`stage.ts`) and then moved into place in a way that can be undone (`commit.ts`).
 */
import { existsSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { withLock } from '../disk/lock.js';
import { truePath } from '../disk/real-path.js';
import { FINE_GRAIN, matchesStamp, trusted } from '../disk/stamp.js';
import { writableStateFolder } from '../disk/state-folder.js';
import { BuildError } from '../errors/build-error.js';
import { causeOf, codeOf } from '../errors/system.js';
import type { Changes } from '../tree/changes.js';
import type { Entry } from '../tree/entry.js';
import { isWithin, relativeTo } from '../tree/path.js';
import { Copies } from './copies.js';
import { Folder } from './folder.js';
import { describeLeft, stillLeft } from './left-files.js';
import { type Files, type Plan, type Planning, planOutput } from './plan.js';
import { checkNotSource, type Reads, readIn } from './reads.js';
import { STAGING } from './stage.js';
import { describeTwins, respell, twinsIn } from './twins.js';
import { type Effort, writeOutput } from './write.js';
import { nothingWritten, WrittenRecord } from './written-record.js';

const MANY_WRITES = 2000;

export interface Synced {
  changes: Changes;
  unchanged: number;
  warnings: string[];
}

/** The tree to write. */
export interface Result {
  /** Equal versions mean equal trees, in any process. */
  readonly version: string;
  readonly tree: Files;
  /** The paths that may have been added, changed or removed since the tree of that version, if that is known. */
  since(version: string): ReadonlySet<string> | undefined;
}

export interface SyncOptions extends Effort {
  /** Look at every file on disk, to find those that were altered by hand. */
  verify: boolean;
  reads: Reads;
}

/** The files to look at: those at the paths `differing`, or else all. */
function candidates(
  tree: Files,
  { written }: Folder,
  differing: ReadonlySet<string> | undefined,
): Pick<Planning, 'entries' | 'obsolete'> {
  const paths = differing && [...differing].sort();
  const entries: readonly Entry[] = paths ? paths.flatMap((path) => tree.get(path) ?? []) : tree.entries;
  const obsolete = (paths ?? [...written.files.keys()]).filter((path) => written.files.has(path) && !tree.get(path));
  return { entries, obsolete };
}

/** The paths at which the folder may differ from the tree, or nothing if that is all. */
function differences(result: Result, folder: Folder, verify: boolean): Set<string> | undefined {
  const { tree, files } = folder.written;
  const since = tree === undefined || !existsSync(folder.root) ? undefined : result.since(tree);
  if (!since) return undefined;
  const paths = new Set(since);
  if (!verify) return paths;
  files.forEach(({ stamp }, path) => {
    const stats = paths.has(path) ? undefined : folder.stat(path);
    if (!stats || !matchesStamp(stamp, stats)) paths.add(path);
  });
  return paths;
}

/**
 * Keeps a folder equal to a tree, and destroys no bytes in it that a build did not write. Everything is first written
 * out of sight and then moved into place, so a build that fails or is killed leaves no half-written file.
 */
export class Output {
  readonly #shown: string;

  constructor(
    readonly root: string,
    private readonly cwd: string,
  ) {
    this.#shown = relativeTo(cwd, root) || '.';
  }

  /** Refuses a folder whose synchronisation could overwrite what the build reads. `what` names the place. */
  checkClearOf(place: string, what: string): void {
    const [output, other] = [truePath(this.root), truePath(place)];
    if (!isWithin(output, other)) return;
    const relation = output === other ? 'is' : 'holds';
    const name = relativeTo(this.cwd, place) || '.';
    throw new BuildError(
      `The output folder "${this.#shown}" ${relation} ${what} "${name}". Choose another output folder.`,
    );
  }

  /** All files of the tree are asked for only if it is not known where the folder may differ from it. */
  async sync(result: Result, options: SyncOptions): Promise<Synced> {
    try {
      const state = writableStateFolder(this.cwd);
      const record = new WrittenRecord(this.cwd, this.root, state);
      return (
        this.#asItIs(result, record, options) ??
        (await withLock(join(state, 'lock'), () => this.#sync(result, record, state, options), options.signal))
      );
    } catch (error) {
      if (typeof codeOf(error) !== 'string' || error === options.signal.reason) throw error;
      const { path = this.root } = error as NodeJS.ErrnoException;
      const name = relativeTo(this.cwd, path.includes(STAGING) ? this.root : path.replace(/\.\d+@.*\.tmp$/, ''));
      throw new BuildError(`${name} cannot be written: ${causeOf(error)}.`, { cause: error });
    }
  }

  /** For a folder that holds the tree already. This takes no lock: a build that is writing has announced it. */
  #asItIs({ tree, version }: Result, record: WrittenRecord, { verify, reads }: SyncOptions): Synced | undefined {
    const written = record.load();
    if (written?.tree !== version) return undefined;
    const folder = new Folder(this.root, this.#shown, written);
    if (!folder.stat('')?.isDirectory() || folder.stat(STAGING) || (verify && !folder.isAsRecorded())) return undefined;
    readIn(folder, tree, reads, this.cwd);
    const warnings = this.#twins(tree, folder, [], []).map((group) => describeTwins(group, this.#shown));
    warnings.push(...describeLeft(stillLeft(written.left ?? [], folder, tree), this.#shown, this.cwd));
    return { changes: { added: [], changed: [], removed: [] }, unchanged: written.files.size, warnings };
  }

  async #sync(result: Result, record: WrittenRecord, state: string, options: SyncOptions): Promise<Synced> {
    const { root, cwd } = this;
    const { tree, version } = result;
    if (existsSync(root) && !statSync(root).isDirectory()) {
      throw new BuildError(`The output folder "${this.#shown}" is a file.`);
    }
    const loaded = record.load();
    const folder = new Folder(root, this.#shown, loaded ?? nothingWritten());
    const { written } = folder;
    const { files } = written;
    await folder.removeStaging();
    const read = readIn(folder, tree, options.reads, cwd);
    const differing = differences(result, folder, options.verify);
    const { entries, obsolete } = candidates(tree, folder, differing);
    const twins = this.#twins(
      tree,
      folder,
      differing ? entries.filter(({ path }) => !files.has(path)) : undefined,
      obsolete,
    );
    const warnings = twins.map((group) => describeTwins(group, this.#shown));

    const verify = options.verify || written.pending.size > 0;
    const plan = planOutput(tree, folder, { entries, obsolete, verify, hasRecord: !!loaded, read });
    const unknown = written.left || !existsSync(root) ? [] : folder.filesBelow().filter((path) => !files.has(path));
    this.#checkNotSource(folder, plan, unknown, options.reads);
    const copies = new Copies(state);
    const { changes, spared } = await writeOutput(plan, { folder, record, copies, twins }, options);
    const staying = obsolete.filter((path) => !plan.leaving.has(path));
    const left = stillLeft([...(written.left ?? unknown), ...staying, ...spared], folder, tree);
    warnings.push(...copies.finish(cwd, this.#shown), ...describeLeft(left, this.#shown, cwd));

    // Waiting for the clock to move on spares the next build reading these files and saving the record again.
    if (plan.writes.length > MANY_WRITES) await sleep(FINE_GRAIN);
    const now = Date.now();
    for (const { path } of entries) {
      const file = files.get(path);
      if (file) file.stamp = trusted(file.stamp, now);
    }
    try {
      record.save({ ...written, left, tree: version });
    } catch (error) {
      // The output is whole, and what was announced still covers it.
      warnings.push(`The record of written files was not saved: ${causeOf(error)}.`);
    }
    return { changes, unchanged: files.size - plan.writes.length, warnings };
  }

  /** Without `added`, the spellings in the record do not count. */
  #twins(tree: Files, { written }: Folder, added: readonly Entry[] | undefined, removed: readonly string[]): Entry[][] {
    const has = (path: string): boolean => tree.get(path) !== undefined;
    if (!added) written.spellings.clear();
    for (const { path } of added ?? tree.entries) respell(written.spellings, path, has);
    for (const path of removed) respell(written.spellings, path, has);
    return twinsIn(written.spellings).map((paths) => paths.flatMap((path) => tree.get(path) ?? []));
  }

  /** With a record, files that were added to the folder count only once the build would write over them. */
  #checkNotSource(folder: Folder, { writes }: Plan, unknown: readonly string[], reads: Reads): void {
    if (writes.length + unknown.length === 0) return;
    const isStranger = (path: string): boolean =>
      folder.written.files.get(path)?.found !== false && folder.stat(path)?.isDirectory() === false;
    checkNotSource(folder, reads, this.cwd, () => [
      ...new Set([...unknown, ...writes.map(({ entry }) => entry.path).filter(isStranger)]),
    ]);
  }
}
