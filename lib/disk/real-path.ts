import { existsSync, realpathSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';

/** The path with links resolved, as far as it exists. */
export function realPath(path: string): string {
  return existsSync(path) || dirname(path) === path
    ? realpathSync(path)
    : join(realPath(dirname(path)), basename(path));
}

/** As `realPath`, in the spelling that the disk has, so that two names of one file come out alike. It is quicker too. */
export function truePath(path: string): string {
  if (!existsSync(path) && dirname(path) !== path) return join(truePath(dirname(path)), basename(path));
  try {
    return realpathSync.native(path);
  } catch {
    // Some virtual drives on Windows cannot tell.
    return realpathSync(path);
  }
}
