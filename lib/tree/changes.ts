import type { Entry } from './entry.js';
import type { Tree } from './tree.js';

/** The paths that differ between two sets of files, each list sorted. */
export interface Changes {
  /** The paths that were not there before. */
  added: string[];
  /** The paths whose contents differ. */
  changed: string[];
  /** The paths that are no longer there. */
  removed: string[];
}

const sameContents = (a: Entry, b: Entry): boolean => a.content.hash === b.content.hash;

export function changesBetween(before: Tree, after: Tree, same = sameContents): Changes {
  const changes: Changes = { added: [], changed: [], removed: [] };
  for (let [i, j] = [0, 0]; i < before.entries.length || j < after.entries.length; ) {
    const old = before.entries[i];
    const now = after.entries[j];
    if (old && now && (old === now || old.path === now.path)) {
      if (old !== now && !same(old, now)) changes.changed.push(now.path);
      i++;
      j++;
    } else if (old && (!now || old.path < now.path)) {
      changes.removed.push(old.path);
      i++;
    } else changes.added.push((after.entries[j++] as Entry).path);
  }
  return changes;
}
