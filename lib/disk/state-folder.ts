import { accessSync, constants, existsSync, lstatSync, mkdirSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { codeOf } from '../errors/system.js';
import { hash } from '../tree/hash.js';

/** The folder, beside the Brocfile, of all that is kept between builds. */
export const STATE_FOLDER = '.brocsmith';

/** Makes that folder, and keeps it out of git. */
export function makeStateFolder(cwd: string): string {
  const folder = join(cwd, STATE_FOLDER);
  mkdirSync(folder, { recursive: true });
  if (!existsSync(join(folder, '.gitignore'))) writeFileSync(join(folder, '.gitignore'), '*\n');
  return folder;
}

/** A file name that stands for `text`. It is in hexadecimal, as some file systems ignore letter case. */
export function nameFor(text: string): string {
  return Buffer.from(hash(text), 'base64url').toString('hex', 0, 8);
}

/** That folder, or for a project that cannot be written, one that stands in for it among the temporary files. */
export function writableStateFolder(cwd: string): string {
  try {
    const folder = makeStateFolder(cwd);
    accessSync(folder, constants.W_OK);
    return folder;
  } catch (error) {
    if (!['EACCES', 'EPERM', 'EROFS'].includes(codeOf(error) ?? '')) throw error;
    const user = process.geteuid?.();
    const folder = join(tmpdir(), `brocsmith-state-${user ?? 0}-${nameFor(cwd)}`);
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    // Anyone could have made a folder of that name first.
    const stats = lstatSync(folder);
    if (!stats.isDirectory() || stats.uid !== (user ?? stats.uid)) throw error;
    return folder;
  }
}
