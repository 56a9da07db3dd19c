import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { matcher } from 'brocsmith';
import type { Sources } from './sources.js';

/** Depends on the files below `folder` that match `glob`, and on the names in each folder, so that new ones count. */
export function dependOnFolder(sources: Sources, folder: string, glob = '**'): void {
  const matches = matcher(glob);
  const visit = (prefix: string): void => {
    const here = join(folder, prefix);
    sources.dependOn(here);
    for (const entry of existsSync(here) ? readdirSync(here, { withFileTypes: true }) : []) {
      const path = prefix + entry.name;
      if (!entry.isDirectory()) {
        if (matches(path)) sources.dependOn(join(folder, path));
      } else if (/\*\*|\//.test(glob) && !/^(\.|node_modules$)/.test(entry.name)) visit(`${path}/`);
    }
  };
  visit('');
}
