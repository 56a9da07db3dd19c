import { join } from 'node:path';
import { LITTER } from '../disk/litter.js';
import type { Scanner } from '../disk/scanner.js';
import { STATE_FOLDER } from '../disk/state-folder.js';
import type { Engine } from '../engine/engine.js';
import { relativeTo } from '../tree/path.js';
import { routeOf, statsOf } from './stats.js';
import type { WatcherOptions } from './watcher.js';

/** What the sources of an engine leave out, and so need not be watched. */
export function unreadBy({ shared, sources }: Engine): Pick<WatcherOptions, 'skips' | 'excluded'> {
  const scanners = new Map<string, Scanner[]>();
  for (const { scanner } of sources) {
    for (const root of routeOf(scanner.root)) scanners.set(root, [...(scanners.get(root) ?? []), scanner]);
  }
  return {
    excluded: [...shared.ownFolders, ...routeOf(join(shared.cwd, STATE_FOLDER))],
    skips(root, file) {
      const path = relativeTo(root, file);
      const names = path.split('/');
      if (names.some((name) => LITTER.test(name))) return true;
      const isIgnored = ({ ignores }: Scanner): boolean =>
        names.some((_, depth) => ignores(names.slice(0, depth + 1).join('/'), true)) ||
        (ignores(path, false) && statsOf(file)?.isFile() === true);
      return scanners.get(root)?.every(isIgnored) === true;
    },
  };
}
