import { accessSync, constants, existsSync, mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { makeScratch } from '../disk/scratch.js';
import { upFrom } from './lookups.js';

/** Where compiled modules go: the folder that `make` names, or a temporary one if there is none that can be written. */
export function compileFolder(cwd: string, make: () => string | undefined): { folder: string; scratch?: string } {
  try {
    const folder = make();
    if (folder !== undefined) {
      mkdirSync(folder, { recursive: true });
      accessSync(folder, constants.W_OK);
      return { folder };
    }
  } catch {}
  const scratch = makeScratch();
  let folder = scratch;
  // A package whose name is computed is looked for from the compiled module, which must see what the project sees.
  for (const packages of upFrom(cwd)
    .reverse()
    .map((above) => join(above, 'node_modules'))) {
    if (!existsSync(packages)) continue;
    symlinkSync(packages, join(folder, 'node_modules'), 'junction');
    folder = join(folder, 'modules');
    mkdirSync(folder);
  }
  return { folder, scratch };
}
