/** Moves and copies that hold across file systems and under a virus scanner. */
import { linkSync, lstatSync, renameSync } from 'node:fs';
import { createRequire } from 'node:module';
import { codeOf } from '../errors/system.js';

interface FsExtra {
  copySync(from: string, to: string, options: { preserveTimestamps: boolean }): void;
  moveSync(from: string, to: string): void;
}

/** Loading it takes longer than a small build, and few builds need it. */
const fsExtra = (): FsExtra => createRequire(import.meta.url)('fs-extra');

const ON_WINDOWS = process.platform === 'win32';
/** Other systems meet a scanner only on a Windows share, and there these codes mostly mean what they say. */
const BLOCKED = ON_WINDOWS ? ['EPERM', 'EBUSY', 'EACCES'] : ['EPERM', 'EBUSY'];
const PATIENCE = ON_WINDOWS ? 20_000 : 1000;

/**
 * Renames in one step, and waits for a scanner to let go. fs-extra would wait only where nothing is at `to`, and so
 * removes that first, which leaves a moment without the page.
 */
export function rename(from: string, to: string): void {
  for (let [pause, waited] = [5, 0]; ; waited += pause, pause = Math.min(2 * pause, 200)) {
    try {
      renameSync(from, to);
      return;
    } catch (error) {
      if (waited >= PATIENCE || !BLOCKED.includes(codeOf(error) ?? '')) throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, pause);
    }
  }
}

/** Moves a file or a folder to a path where nothing is, on any file system. */
export function move(from: string, to: string): void {
  try {
    rename(from, to);
  } catch (error) {
    if (codeOf(error) !== 'EXDEV') throw error;
    fsExtra().moveSync(from, to);
  }
}

/** Keeps a file or a symbolic link, which is about to be replaced, under a second name. */
export function duplicate(from: string, to: string, isFile = lstatSync(from).isFile()): void {
  try {
    if (isFile) {
      linkSync(from, to);
      return;
    }
  } catch {
    // It is another file system, or one without hard links.
  }
  fsExtra().copySync(from, to, { preserveTimestamps: true });
}
