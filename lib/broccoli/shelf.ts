/**
 * Keeps a copy of a folder in memory. A builder removes a plugin's folders when it closes, but a plugin instance cannot be set up
 * twice, so a later builder has to restore them as they were.
 */
import {
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  symlinkSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';

/** Writes the folder to disk again. */
export type Shelved = () => void;

export function shelve(path: string): Shelved {
  const stats = lstatSync(path, { throwIfNoEntry: false });
  if (stats?.isSymbolicLink()) {
    const target = readlinkSync(path);
    return () => symlinkSync(target, path);
  }
  if (stats?.isFile()) {
    const bytes = readFileSync(path);
    return () => {
      writeFileSync(path, bytes, { mode: stats.mode });
      utimesSync(path, stats.atime, stats.mtime);
    };
  }
  if (!stats?.isDirectory()) return () => {};
  const children = readdirSync(path).map((name) => shelve(join(path, name)));
  return () => {
    mkdirSync(path, { recursive: true });
    for (const restore of children) restore();
  };
}
