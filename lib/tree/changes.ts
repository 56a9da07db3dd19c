import type { Revision } from './revision.js';
import { Tree } from './tree.js';

/** The paths that differ between two sets of files, each list sorted. */
export interface Changes {
  /** The paths that were not there before. */
  added: string[];
  /** The paths whose contents differ. */
  changed: string[];
  /** The paths that are no longer there. */
  removed: string[];
}

export function changesBetween(before: Revision | undefined, after: Revision): Changes {
  const [old, now] = [before?.tree ?? Tree.empty, after.tree];
  const paths = after.pathsSince(before?.version) ?? new Set([...old.entries, ...now.entries].map(({ path }) => path));
  const changes: Changes = { added: [], changed: [], removed: [] };
  for (const path of [...paths].sort()) {
    const [a, b] = [old.get(path)?.content, now.get(path)?.content];
    if (!a || !b) {
      if (a || b) changes[a ? 'removed' : 'added'].push(path);
    } else if (a !== b && a.key !== b.key) changes.changed.push(path);
  }
  return changes;
}
