/** Writes a set of new files, all or none, and never over one that is there. */
import { lstatSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { BuildError } from '../../errors/build-error.js';
import { causeOf, isMissing } from '../../errors/system.js';

const OBSTACLES_SHOWN = 8;

/** Contents by POSIX path. */
export type Files = Map<string, string | Uint8Array>;

export function* filesIn(root: string, folder = ''): Generator<[string, Uint8Array]> {
  for (const name of readdirSync(join(root, folder)).sort()) {
    // What an editor, a file manager or a build left in a checkout is no part of the site.
    if (name.startsWith('.') || folder + name === 'dist') continue;
    const file = join(root, folder, name);
    if (statSync(file).isDirectory()) yield* filesIn(root, `${folder}${name}/`);
    else yield [folder + name, readFileSync(file)];
  }
}

/** A link that leads nowhere counts, since writing would follow it. */
export function exists(path: string): boolean {
  try {
    return Boolean(lstatSync(path));
  } catch (error) {
    if (isMissing(error)) return false;
    throw new BuildError(`Cannot look at ${path}: ${causeOf(error)}. Nothing was written.`);
  }
}

export function isFile(path: string): boolean {
  return exists(path) && statSync(path, { throwIfNoEntry: false })?.isFile() === true;
}

/** What is in the way of a new file: the file itself, or something that is no folder where it needs one. */
function obstacleTo(file: string): string | undefined {
  let nearest = file;
  while (!exists(nearest) && dirname(nearest) !== nearest) nearest = dirname(nearest);
  return nearest !== file && statSync(nearest, { throwIfNoEntry: false })?.isDirectory() ? undefined : nearest;
}

function refuseObstacles(folder: string, files: Files, advice: string): void {
  const obstacles = new Set([...files.keys()].flatMap((path) => obstacleTo(join(folder, path)) ?? []));
  if (obstacles.size === 0) return;
  const lines = [...obstacles]
    .sort()
    .slice(0, OBSTACLES_SHOWN)
    .map((path) => `  ${relative('.', path)}`);
  if (obstacles.size > OBSTACLES_SHOWN) lines.push(`  and ${obstacles.size - OBSTACLES_SHOWN} more`);
  const reason = `Nothing was written, since ${obstacles.size === 1 ? 'this is' : 'these are'} in the way:`;
  throw new BuildError([reason, ...lines, advice].join('\n'));
}

/** Writes all files or none: half a site would be in the way of the next try. `advice` ends the error for a file in the way. */
export function writeAll(folder: string, files: Files, advice: string): void {
  refuseObstacles(folder, files, advice);
  const made: string[] = [];
  for (const [path, contents] of files) {
    const file = join(folder, path);
    try {
      const outermost = mkdirSync(dirname(file), { recursive: true });
      if (outermost !== undefined) made.push(outermost);
      // The file is created and listed before it is filled, so that it is removed too if the disk fills up half-way.
      writeFileSync(file, '', { flag: 'wx' });
      made.push(file);
      writeFileSync(file, contents);
    } catch (error) {
      for (const each of made.reverse()) rmSync(each, { recursive: true, force: true });
      throw new BuildError(`Cannot write ${relative('.', file)}: ${causeOf(error)}. Nothing was written.`);
    }
  }
}
