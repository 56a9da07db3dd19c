/** Looks at the disk for the watcher. Whatever cannot be read counts as absent here, since the build reports it. */
import { type Dirent, lstatSync, readdirSync, readlinkSync, realpathSync, type Stats } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { COARSE_GRAIN } from '../disk/stamp.js';

const MOST_LINKS = 40;
/** File times come from a clock that lags the true one by up to a tick of the kernel. */
const TICK = 10;

function attempt<Value>(action: () => Value): Value | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}

export function statsOf(path: string): Stats | undefined {
  return attempt(() => lstatSync(path, { throwIfNoEntry: false }));
}

export function entriesOf(folder: string): Dirent[] {
  return attempt(() => readdirSync(folder, { withFileTypes: true })) ?? [];
}

export function namesIn(folder: string): string[] {
  return attempt(() => readdirSync(folder)) ?? [];
}

function inRealFolder(path: string): string {
  const parent = dirname(path);
  return parent === path ? path : join(attempt(() => realpathSync(parent)) ?? inRealFolder(parent), basename(path));
}

/** `path` and every place that links lead to from there, even if the last does not exist. */
export function routeOf(path: string): string[] {
  const route = new Set([path]);
  for (let stop = inRealFolder(path); route.size < MOST_LINKS; ) {
    const link = stop;
    route.add(link);
    const target = statsOf(link)?.isSymbolicLink() && attempt(() => readlinkSync(link));
    if (!target) break;
    stop = inRealFolder(resolve(dirname(link), target));
    if (route.has(stop)) break;
  }
  return [...route];
}

/** Whether `path`, or anything in it that `enters` accepts, may have changed since `time`. */
export function changedSince(path: string, time: number, enters: (path: string) => boolean): boolean {
  const stats = statsOf(path);
  // A removal shows in the folder that held it.
  if (!stats) return dirname(path) !== path && changedSince(dirname(path), time, () => false);
  if (stats.ctimeMs > time - (stats.ctimeMs % 1000 === 0 ? COARSE_GRAIN : TICK)) return true;
  if (!stats.isDirectory()) return false;
  return entriesOf(path).some(({ name }) => enters(join(path, name)) && changedSince(join(path, name), time, enters));
}
