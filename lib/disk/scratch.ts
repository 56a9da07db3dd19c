/** Temporary folders. None outlives the process. */
import { mkdirSync, mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const live = new Set<string>();

function removeAll(): void {
  for (const folder of live) removeScratch(folder);
}

/** Makes a new folder, or the `earlier` one again. */
export function makeScratch(earlier?: string): string {
  if (earlier !== undefined) mkdirSync(earlier, { mode: 0o700 });
  const folder = earlier ?? realpathSync(mkdtempSync(join(tmpdir(), 'brocsmith-')));
  if (live.size === 0) process.on('exit', removeAll);
  live.add(folder);
  return folder;
}

export function removeScratch(folder: string): void {
  live.delete(folder);
  if (live.size === 0) process.off('exit', removeAll);
  rmSync(folder, { recursive: true, force: true });
}
