/** Carries out a plan: wholly, or not at all. */
import { mkdirSync, rmdirSync } from 'node:fs';
import { chmod } from 'node:fs/promises';
import { dirname, sep } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { NO_STAMP, stampOf } from '../disk/stamp.js';
import { BuildError, reasonOf } from '../errors/build-error.js';
import { Unreliable } from '../errors/unreliable.js';
import { makeAll } from '../run/make.js';
import type { ThreadPool } from '../threads/pool.js';
import { type Help, MANY_ITEMS, spread } from '../threads/spread.js';
import type { Changes } from '../tree/changes.js';
import type { Entry } from '../tree/entry.js';
import { Commit, type Unit } from './commit.js';
import type { Copies } from './copies.js';
import type { Folder } from './folder.js';
import type { Plan, Write } from './plan.js';
import {
  isLargeJoin,
  plainCauseOf,
  STAGING,
  type Staged,
  type StagedFile,
  stageFile,
  stageJoined,
  toStage,
} from './stage.js';
import { areOneFile, describeTwins } from './twins.js';
import type { WrittenFile, WrittenRecord } from './written-record.js';

export interface Effort {
  pool: ThreadPool;
  /** What else this thread is doing meanwhile. */
  busy?: Promise<unknown>;
  signal: AbortSignal;
  progress(done: number, total: number): void;
}

export interface Destination {
  folder: Folder;
  record: WrittenRecord;
  copies: Copies;
  twins: readonly (readonly Entry[])[];
}

export interface Done {
  changes: Changes;
  /** The files that were to be removed, and have turned out to be somebody else's. */
  spared: string[];
}

/** In milliseconds. */
const HEAD_START = 5;

/** Writes the files into the staging folder. Gives the units that wait there, and what the record is to say of the files. */
async function stage(
  writes: readonly Write[],
  folder: Folder,
  { pool, busy, signal, progress }: Effort,
): Promise<{ units: Iterable<Unit>; staged: Map<Write, WrittenFile> }> {
  await makeAll(
    writes.map(({ entry }) => entry.content),
    { signal, progress: (_name, done, total) => progress(done, total) },
  );
  const staging = folder.fileOf(STAGING);
  const [units, staged] = [new Map<string, Unit>(), new Map<Write, WrittenFile>()];
  for (const { unit, entry } of writes) {
    if (!units.has(unit)) units.set(unit, { path: unit, staged: staging + sep + units.size, entry });
  }
  const fileOf = ({ entry, unit }: Write): string => (units.get(unit) as Unit).staged + entry.path.slice(unit.length);
  const send = (write: Write): StagedFile => {
    const file = fileOf(write);
    const around = dirname(file);
    const { content, meta } = write.entry;
    return {
      file,
      folder: around === staging ? undefined : around,
      from: toStage(content),
      isExecutable: meta.isExecutable,
    };
  };
  const accept = (write: Write, stamp: Staged): void => {
    if (stamp === null) throw new Unreliable(write.entry.content.backing?.file);
    if (typeof stamp === 'string') throw new Error(stamp);
    staged.set(write, { hash: write.entry.content.hash, stamp, found: false });
  };
  const fail = (error: unknown, { entry }: Write): Error =>
    error instanceof Unreliable ? error : folder.unwritable(entry, plainCauseOf(error), error);
  const [joins, others]: [Write[], Write[]] = [[], []];
  for (const write of writes) (isLargeJoin(write.entry.content) ? joins : others).push(write);
  const stageJoins = async (): Promise<void> => {
    // The other threads get their first batches before this one is taken up.
    if (writes.length >= MANY_ITEMS) await sleep(HEAD_START);
    for (const write of joins) {
      try {
        staged.set(write, { ...stageJoined(fileOf(write), write.entry), found: false });
      } catch (error) {
        throw fail(error, write);
      }
    }
  };
  const joining = joins.length > 0 ? stageJoins() : undefined;
  const help = async (): Promise<Help> => {
    const work = others.map(send);
    // A file that another thread could not write is tried here, which gives the error.
    const take = ([first, stamps]: [number, Staged[]]): number[] =>
      stamps.flatMap((stamp, at) => {
        if (!Array.isArray(stamp)) return [];
        accept(others[first + at] as Write, stamp);
        return first + at;
      });
    return { pool, service: 'stage', work, accept: take };
  };
  const spreading = spread(others, {
    signal,
    progress,
    here: (write) => accept(write, stageFile(send(write))),
    help: () => (others.length >= MANY_ITEMS && pool.size > 0 ? help() : undefined),
    busy,
  }).then(([first]) => {
    if (first) throw fail(first[1], first[0]);
  });
  for (const outcome of await Promise.allSettled([joining, spreading]))
    if (outcome.status === 'rejected') throw outcome.reason;
  return { units: units.values(), staged };
}

/** Gives the outermost folder that had to be made for it. */
function makeStaging(folder: Folder, first: Write | undefined): string | undefined {
  try {
    return mkdirSync(folder.fileOf(STAGING), { recursive: true });
  } catch (error) {
    throw first ? folder.unwritable(first.entry, plainCauseOf(error), error) : error;
  }
}

/** A first build that fails leaves no empty output folder. */
function unmake(root: string, outermost: string | undefined): void {
  try {
    for (let made = root; outermost !== undefined && made.length >= outermost.length; made = dirname(made))
      rmdirSync(made);
  } catch {
    // Something has been put there meanwhile.
  }
}

async function change(plan: Plan, commit: Commit, to: Destination, effort: Effort): Promise<Map<Write, WrittenFile>> {
  const { folder, record } = to;
  for (const twins of to.twins) {
    const paths = twins.map(({ path }) => path);
    if (areOneFile(paths, folder.fileOf(STAGING))) throw new BuildError(describeTwins(twins, folder.shown));
  }
  const { units, staged } = await stage(plan.writes, folder, effort);
  record.announce(plan.writes.map((write) => [write.entry.path, (staged.get(write) as WrittenFile).hash]));
  try {
    for (const path of plan.leaving) commit.remove(path);
    for (const unit of units) commit.place(unit);
  } catch (error) {
    if (!commit.rollBack()) {
      const rest = `${folder.shown}/ could not be put back as it was. The next build that succeeds mends it.`;
      throw new BuildError(`${reasonOf(error)}\n${rest}`, { path: (error as BuildError).path, cause: error });
    }
    if (folder.written.pending.size === 0) record.withdraw();
    throw error;
  }
  return staged;
}

/** Afterwards `folder.written` says what the folder holds. */
export async function writeOutput(plan: Plan, to: Destination, effort: Effort): Promise<Done> {
  const { folder } = to;
  const { files } = folder.written;
  const commit = new Commit(folder, to.copies);
  const changes: Changes = { added: [], changed: [], removed: commit.removed };
  let staged = new Map<Write, WrittenFile>();
  if (plan.writes.length + plan.leaving.size > 0) {
    const outermost = makeStaging(folder, plan.writes[0]);
    try {
      staged = await change(plan, commit, to, effort).finally(() => folder.removeStaging());
    } catch (error) {
      unmake(folder.root, outermost);
      throw error;
    }
  } else mkdirSync(folder.root, { recursive: true });
  for (const path of plan.leaving) commit.prune(path);
  // Some file systems have no such bit.
  for (const [path, mode] of plan.modes) await chmod(folder.fileOf(path), mode).catch(() => {});
  for (const path of plan.obsolete) files.delete(path);
  for (const write of plan.writes) {
    const { path } = write.entry;
    const file = staged.get(write) as WrittenFile;
    // Moving a file changes its stamp. Moving its folder does not.
    if (write.unit === path) {
      const stats = folder.stat(path);
      const moved = stats && stampOf(stats);
      // With another size or time, somebody has written to it since.
      file.stamp = moved && moved[0] === file.stamp[0] && moved[1] === file.stamp[1] ? moved : NO_STAMP;
    }
    files.set(path, file);
    (commit.replaced.has(path) ? changes.changed : changes.added).push(path);
  }
  changes.removed.sort();
  return { changes, spared: commit.spared };
}
