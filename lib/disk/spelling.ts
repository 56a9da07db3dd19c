/** Names on disks that ignore letter case or Unicode form, as those of macOS and Windows do. */
import { lstatSync, readdirSync } from 'node:fs';
import { join } from 'node:path';

/** The same for all paths that such a disk takes for one. */
export function fold(path: string): string {
  const lower = path.toLowerCase();
  return /^[ -~]*$/.test(lower) ? lower : lower.replaceAll('ς', 'σ').normalize();
}

function isListed(folder: string, name: string): boolean {
  const other = [name.toUpperCase(), name.toLowerCase(), name.normalize('NFD'), name.normalize()].find(
    (spelling) => spelling !== name && fold(spelling) === fold(name),
  );
  // A folder may be large, so it is listed only where the disk answers to another spelling too.
  if (other === undefined || !lstatSync(join(folder, other), { throwIfNoEntry: false })) return true;
  return readdirSync(folder).includes(name);
}

/** Whether `path`, which the disk finds in `root`, is spelled so there. After a rename it finds the old spelling too. */
export function isSpelledSo(root: string, path: string): boolean {
  return path.split('/').every((name, depth, names) => isListed(join(root, ...names.slice(0, depth)), name));
}
