/** Finds outputs whose paths differ only in letter case or Unicode form. */
import { existsSync, mkdtempSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fold } from '../disk/spelling.js';
import { type Entry, showOrigin } from '../tree/entry.js';

/** The paths of a tree by their folded form. A path that is its own folded form and has no twin is left out. */
export type Spellings = Map<string, string[]>;

/** Takes note that `path` has come or gone. `has` tells whether a path is in the tree now. */
export function respell(spellings: Spellings, path: string, has: (path: string) => boolean): void {
  const folded = fold(path);
  const known = spellings.get(folded);
  if (!known && folded === path) return;
  const paths = [...new Set([folded, path, ...(known ?? [])])].filter(has).sort();
  if (paths.some((other) => other !== folded)) spellings.set(folded, paths);
  else spellings.delete(folded);
}

export function twinsIn(spellings: Spellings): string[][] {
  const twins: string[][] = [];
  for (const paths of spellings.values()) if (paths.length > 1) twins.push(paths);
  return twins.sort();
}

export function describeTwins(twins: readonly Entry[], shown: string): string {
  const names = twins.map((entry) => `${shown}/${entry.path} (from ${showOrigin(entry)})`);
  const forms = new Set(twins.map(({ path }) => path.normalize()));
  const [what, where] = forms.size === 1 ? ['Unicode form', 'macOS'] : ['letter case', 'macOS and Windows'];
  return `${names.join(' and ')} differ only in ${what}, so they are one file on ${where}. Rename one.`;
}

/** Whether the disk that holds the scratch folder `staging` takes these twins for one file. */
export function areOneFile([first = '', second = '']: readonly string[], staging: string): boolean {
  const folder = mkdtempSync(join(staging, 'twins-'));
  const others = second.split('/');
  return first.split('/').every((name, depth) => {
    writeFileSync(join(folder, name), '');
    return existsSync(join(folder, others[depth] as string));
  });
}
