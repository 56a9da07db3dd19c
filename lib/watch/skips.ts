import { sep } from 'node:path';
import type { Engine } from '../build/engine.js';
import { STATE_FOLDER } from '../disk/atomic.js';

/** Tells the paths inside an engine's sources that no build reads. */
export function skipsOf({ site }: Engine): (path: string) => boolean {
  return (path) =>
    site.excluded.some((folder) => path === folder || path.startsWith(folder + sep)) ||
    path.split(sep).some((name) => name === STATE_FOLDER || name === '.git');
}
