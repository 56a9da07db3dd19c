import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { matcher } from 'brocsmith';
import { realPath, type Sources, statsOf } from './sources.js';

const NEVER_READ = /^(node_modules|\.(git|hg|svn|yarn|brocsmith))$/;
const isFolder = (path: string): boolean => statsOf(path)?.isDirectory() ?? false;

/** The files below `folder` that match `glob`. Depends on them, and on the names in each folder, so that new ones count. */
export function dependOnFolder(sources: Sources, folder: string, glob = '**'): string[] {
  const found: string[] = [];
  const matches = matcher(glob);
  const depth = glob.includes('**') ? Infinity : glob.split('/').length;
  const visit = (prefix: string, above: readonly string[]): void => {
    const here = join(folder, prefix).replace(/(?<=.)[\\/]$/, '');
    const real = realPath(here);
    if (above.includes(real) || sources.ctx.ownFolders.includes(here)) return;
    sources.dependOn(here);
    if (!isFolder(here)) return;
    for (const entry of readdirSync(here, { withFileTypes: true })) {
      const path = prefix + entry.name;
      if (!entry.isDirectory() && !(entry.isSymbolicLink() && isFolder(join(folder, path)))) {
        if (matches(path)) found.push(join(folder, path));
      } else if (above.length + 1 < depth && !NEVER_READ.test(entry.name)) visit(`${path}/`, [...above, real]);
    }
  };
  visit('', []);
  for (const file of found) sources.dependOn(file);
  return found;
}
