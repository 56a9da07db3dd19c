import { lstatSync, readdirSync, rmSync, type Stats } from 'node:fs';
import { rm } from 'node:fs/promises';
import { sep } from 'node:path';
import { hashFile } from '../disk/source-file.js';
import { matchesStamp, stampOf } from '../disk/stamp.js';
import { BuildError } from '../errors/build-error.js';
import { codeOf, isMissing } from '../errors/system.js';
import { type Entry, showOrigin } from '../tree/entry.js';
import { folderOf } from '../tree/path.js';
import { STAGING } from './stage.js';
import type { Written } from './written-record.js';

/** Who put a file there. It is `unknown` for a path that 0.1 was about to write when it was killed. */
export type Owner = 'build' | 'other' | 'unknown';

/** The output folder as it is on disk, and what the record says of it. Paths start at the folder. */
export class Folder {
  /** `shown` is the folder as messages name it. */
  constructor(
    readonly root: string,
    readonly shown: string,
    readonly written: Written,
  ) {}

  fileOf(path: string): string {
    return this.root + sep + path;
  }

  /** What is at `path`, without following a link there. */
  stat(path: string): Stats | undefined {
    try {
      return lstatSync(this.root + sep + path, { throwIfNoEntry: false });
    } catch (error) {
      if (isMissing(error) || codeOf(error) === 'ENAMETOOLONG') return undefined;
      throw error;
    }
  }

  /** Every file and link below `path`, without following links. */
  filesBelow(path = ''): string[] {
    return readdirSync(this.fileOf(path), { withFileTypes: true }).flatMap((item) => {
      const inner = path ? `${path}/${item.name}` : item.name;
      return item.isDirectory() ? this.filesBelow(inner) : [inner];
    });
  }

  /** Whether the stamps alone show that no file of the record has changed. */
  isAsRecorded(): boolean {
    const { files } = this.written;
    // One stamp that cannot be trusted settles it without a look at the disk.
    for (const { stamp } of files.values()) if (stamp[0] < 0) return false;
    for (const [path, { stamp }] of files) {
      const stats = this.stat(path);
      if (!stats || !matchesStamp(stamp, stats)) return false;
    }
    return true;
  }

  /** The hash of the file that has `stats`. It is read only if the record cannot tell, and the record then learns. */
  hashOf(path: string, stats: Stats): string {
    const { files, pending } = this.written;
    const known = files.get(path);
    if (known && matchesStamp(known.stamp, stats)) return known.hash;
    const hash = hashFile(this.fileOf(path));
    if (pending.get(path)?.includes(hash)) files.set(path, { hash, stamp: stampOf(stats), found: false });
    else if (known?.hash === hash) known.stamp = stampOf(stats);
    return hash;
  }

  ownerOf(path: string, stats: Stats): Owner {
    const { files, pending } = this.written;
    if (!stats.isFile() || !files.has(path)) return 'other';
    const hash = this.hashOf(path, stats);
    const known = files.get(path);
    if (known?.hash === hash) return known.found ? 'other' : 'build';
    return pending.get(path)?.length === 0 ? 'unknown' : 'other';
  }

  /** Also those that a build which was killed may have left on other mounts. */
  async removeStaging(): Promise<void> {
    // Freeing a file's blocks can wait for the disk, and this removes many at once.
    await rm(this.fileOf(STAGING), { recursive: true, force: true });
    const folders = new Set<string>();
    for (const path of this.written.pending.keys()) {
      for (let around = folderOf(path); around !== ''; around = folderOf(around)) folders.add(around);
    }
    const isReal = (path: string): boolean =>
      path === '' || (isReal(folderOf(path)) && !!this.stat(path)?.isDirectory());
    for (const path of folders) {
      const staging = `${path}/${STAGING}`;
      if (this.stat(staging) && isReal(path)) rmSync(this.fileOf(staging), { recursive: true });
    }
  }

  inTheWay(obstacle: string, { path, origin }: Entry): BuildError {
    const { shown } = this;
    return new BuildError(
      `${shown}/${obstacle} is in the way of ${shown}/${path}, and no build wrote it. Move or delete it.`,
      { path: origin },
    );
  }

  /** `why` follows a colon. */
  unwritable(entry: Entry, why: string, cause?: unknown): BuildError {
    const reason = `${this.shown}/${entry.path} cannot be written: ${why}. It comes from ${showOrigin(entry)}.`;
    return new BuildError(reason, { cause });
  }
}
