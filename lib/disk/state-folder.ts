import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

/** The folder, beside the Brocfile, of all that is kept between builds. */
export const STATE_FOLDER = '.brocsmith';

/** Makes that folder, and keeps it out of git. */
export function makeStateFolder(cwd: string): string {
  const folder = join(cwd, STATE_FOLDER);
  mkdirSync(folder, { recursive: true });
  if (!existsSync(join(folder, '.gitignore'))) writeFileSync(join(folder, '.gitignore'), '*\n');
  return folder;
}
