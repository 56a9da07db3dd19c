/** Works out what has to change in the output folder. It changes nothing itself. */
import { lstatSync, readdirSync, type Stats } from 'node:fs';
import { sep } from 'node:path';
import { hashFile } from '../disk/source-file.js';
import { matchesStamp, stampOf } from '../disk/stamp.js';
import { BuildError } from '../errors/build-error.js';
import { isMissing } from '../errors/system.js';
import { type Entry, showOrigin } from '../tree/entry.js';
import { folderOf } from '../tree/path.js';
import type { Tree } from '../tree/tree.js';
import type { WrittenFile } from './written-record.js';

export interface Write {
  entry: Entry;
  /** What is moved into place for it: the file itself, or the outermost of its folders that is new. */
  unit: string;
  replaces: boolean;
}

export interface OutputPlan {
  writes: Write[];
  /** Files of earlier builds to remove. Some may be gone already and have left only their folder. */
  obsolete: { path: string; exists: boolean }[];
  /** The files that are right as they are. */
  kept: Map<string, WrittenFile>;
}

export function lstatIfAny(file: string): Stats | undefined {
  try {
    return lstatSync(file, { throwIfNoEntry: false });
  } catch (error) {
    if (isMissing(error)) return undefined;
    throw error;
  }
}

/** Every file and link below `path` in `root`, without following links. */
export function filesBelow(root: string, path = ''): string[] {
  return readdirSync(root + sep + path, { withFileTypes: true }).flatMap((item) => {
    const inner = path ? `${path}/${item.name}` : item.name;
    return item.isDirectory() ? filesBelow(root, inner) : [inner];
  });
}

/** `shown` is the folder as messages name it. With `verify` off, the record is believed without a look at the disk. */
export function planOutput(
  tree: Tree,
  root: string,
  shown: string,
  written: ReadonlyMap<string, WrittenFile>,
  verify: boolean,
): OutputPlan {
  // For a folder: its outermost part that is not a real folder, and whether a file or a link is there instead.
  const gaps = new Map<string, { path: string; taken: boolean } | undefined>([['', undefined]]);
  const gapIn = (folder: string): { path: string; taken: boolean } | undefined => {
    if (gaps.has(folder)) return gaps.get(folder);
    let gap = gapIn(folderOf(folder));
    if (!gap) {
      const stats = lstatIfAny(root + sep + folder);
      if (!stats?.isDirectory()) gap = { path: folder, taken: stats !== undefined };
    }
    gaps.set(folder, gap);
    return gap;
  };

  const plan: OutputPlan = { writes: [], obsolete: [], kept: new Map() };
  for (const path of written.keys()) {
    if (tree.get(path)) continue;
    const gap = gapIn(folderOf(path));
    // Nothing is removed through a link.
    if (gap?.taken) continue;
    const stats = gap ? undefined : lstatIfAny(root + sep + path);
    if (!stats?.isDirectory()) plan.obsolete.push({ path, exists: stats !== undefined });
  }
  const leaving = new Set(plan.obsolete.map(({ path }) => path));
  // Where letter case is ignored, removing `A.html` would take `a.html` with it, so that is written anew.
  const fold = (path: string): string => path.normalize().toLowerCase();
  const leavingFolded = new Set([...leaving].map(fold));
  const inTheWay = (obstacle: string, path: string): BuildError =>
    new BuildError(`${shown}/${obstacle} is in the way of ${shown}/${path}, and no build wrote it. Move or delete it.`);

  for (const entry of tree.entries) {
    const { path, content } = entry;
    const file = root + sep + path;
    const known = written.get(path);
    const mayStay = leaving.size === 0 || !leavingFolded.has(fold(path));
    if (mayStay && known?.hash === content.hash) {
      const stats = verify ? lstatIfAny(file) : undefined;
      if (!verify || (stats && matchesStamp(known.stamp, stats))) {
        plan.kept.set(path, known);
        continue;
      }
    }
    const gap = gapIn(folderOf(path));
    if (gap?.taken && !leaving.has(gap.path)) throw inTheWay(gap.path, path);
    const stats = gap ? undefined : lstatIfAny(file);
    if (stats?.isDirectory()) {
      const stranger = filesBelow(root, path).find((inner) => !leaving.has(inner));
      if (stranger !== undefined) throw inTheWay(stranger, path);
    }
    if (mayStay && stats?.isFile() && stats.size === content.size && hashFile(file) === content.hash) {
      plan.kept.set(path, { hash: content.hash, stamp: stampOf(stats) });
    } else plan.writes.push({ entry, unit: gap?.path ?? path, replaces: stats !== undefined && !stats.isDirectory() });
  }
  return plan;
}

/** Throws if one file of the tree has the name of another's folder, which no disk can hold. */
export function checkFolders(tree: Tree): void {
  const folders = new Set(['']);
  for (const entry of tree.entries) {
    for (let folder = folderOf(entry.path); !folders.has(folder); folder = folderOf(folder)) {
      folders.add(folder);
      const file = tree.get(folder);
      if (file) {
        throw new BuildError(
          `"${folder}" would be both a file, from ${showOrigin(file)}, and the folder of ${showOrigin(entry)}.`,
        );
      }
    }
  }
}
