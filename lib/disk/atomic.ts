import { readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { threadId } from 'node:worker_threads';
import { rename } from './move.js';
import { isRunning, pidNamespace } from './processes.js';

/** Whether a process in another container lives cannot be asked, but no write takes this long. */
const FORGOTTEN = 3_600_000;

/** Replaces a file in one move, so that a reader or a crash never finds half of it. */
export function writeAtomically(file: string, data: string | Uint8Array): void {
  const scratch = `${file}.${threadId}@${pidNamespace().group}.${process.pid}.tmp`;
  try {
    writeFileSync(scratch, data);
    rename(scratch, file);
  } catch (error) {
    rmSync(scratch, { force: true });
    throw error;
  }
}

/** Removes what `writeAtomically` left in `folder` in processes that were killed. */
export function removeLeftovers(folder: string): void {
  for (const name of readdirSync(folder)) {
    const [, group = pidNamespace().group, pid] = /(?:@([\w-]+))?\.(\d+)\.tmp$/.exec(name) ?? [];
    if (pid === undefined) continue;
    const file = join(folder, name);
    const isLeft =
      group === pidNamespace().group
        ? !isRunning(Number(pid))
        : Date.now() - (statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0) > FORGOTTEN;
    if (isLeft) rmSync(file, { force: true });
  }
}

/** The value in a JSON file, or nothing if the file is missing or damaged. */
export function readJson(file: string): unknown {
  try {
    return JSON.parse(readFileSync(file, 'utf8'));
  } catch {
    return undefined;
  }
}
