/** Folders put away in memory. A plugin instance cannot be set up twice, so a later builder needs them as they were. */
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

/** Puts it all back. */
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
