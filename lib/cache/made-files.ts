import { mkdirSync, readdirSync, rmSync, statSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { writeAtomically } from '../disk/atomic.js';
import { hashFile, SourceFile } from '../disk/source-file.js';
import { Content } from '../tree/content.js';

/** A file that no build has used for this long is dropped. */
const UNUSED_FOR = 30 * 86_400_000;

/** In hexadecimal, as some file systems ignore letter case. */
const toName = (hash: string): string => Buffer.from(hash).toString('hex');

/**
 * Contents that were dear to make, each in a file named by its key and its hash. Unlike the rest of the cache they are
 * tied to no version of the code. A file that is damaged or cannot be written costs only time.
 */
export class MadeFiles {
  /** Whether a file has been added since the last sweep. */
  hasGrown = false;
  /** By the name of the key. */
  #names: Map<string, string> | undefined;

  constructor(private readonly folder: string) {}

  find(key: string): Content | undefined {
    const name = this.#listed().get(toName(key));
    if (name === undefined) return undefined;
    const file = join(this.folder, name);
    try {
      const hash = hashFile(file);
      if (name !== `${toName(key)}-${toName(hash)}`) return undefined;
      utimesSync(file, new Date(), new Date());
      return Content.fromBacking(new SourceFile(file), hash, statSync(file).size, false);
    } catch {
      return undefined;
    }
  }

  /** Gives the same contents, which need not stay in memory if they could be written. */
  keep(key: string, content: Content): Content {
    const name = `${toName(key)}-${toName(content.hash)}`;
    try {
      mkdirSync(this.folder, { recursive: true });
      writeAtomically(join(this.folder, name), content.bytes);
    } catch {
      return content;
    }
    this.hasGrown = true;
    this.#listed().set(toName(key), name);
    return Content.fromBacking(new SourceFile(join(this.folder, name)), content.hash, content.size, false);
  }

  /** Drops what has long been unused, but for the keys `used`. */
  sweep(used: readonly string[]): void {
    this.hasGrown = false;
    const kept = new Set(used.map(toName));
    for (const [key, name] of this.#listed()) {
      const file = join(this.folder, name);
      const time = kept.has(key) ? undefined : statSync(file, { throwIfNoEntry: false })?.mtimeMs;
      if (time === undefined || Date.now() - time < UNUSED_FOR) continue;
      rmSync(file, { force: true });
      this.#listed().delete(key);
    }
  }

  #listed(): Map<string, string> {
    try {
      this.#names ??= new Map(readdirSync(this.folder).map((name) => [name.split(/[-.]/)[0] as string, name]));
    } catch {
      this.#names = new Map();
    }
    return this.#names;
  }
}
