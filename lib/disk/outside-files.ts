import { randomUUID } from 'node:crypto';
import { readdirSync, readFileSync, type Stats, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { causeOf, codeOf, isMissing } from '../errors/system.js';
import { hash } from '../tree/hash.js';
import { relativeTo } from '../tree/path.js';
import { Clock } from './clock.js';
import { hashFile } from './source-file.js';
import { COARSE_GRAIN, matchesStamp, type Stamp, stampOf, trusted } from './stamp.js';

/** A path from `cwd`, and a short text that differs when what is there does. */
export interface Observation {
  name: string;
  value: string;
}

/** The files that callbacks depend on outside their trees, and the clock. */
export class OutsideFiles {
  /** Every such path that was looked at, as an absolute one. */
  readonly places = new Set<string>();
  readonly clock = new Clock();
  #known = new Map<string, { stamp: Stamp; value: string }>();
  #buildStart = 0;

  constructor(private readonly cwd: string) {}

  startBuild(): void {
    this.#buildStart = Date.now();
    this.clock.startBuild();
  }

  observe(name: string): string {
    return this.#inspect(resolve(this.cwd, name)).value;
  }

  /** The state of a path for `ctx.dependOn`. The callback reads that path itself, and may have done so already. */
  observeAfterUse(path: string): Observation {
    const file = resolve(this.cwd, path);
    const { value, stats } = this.#inspect(file);
    // It changed during this build, so nobody knows which state the callback saw. A random value matches no later one.
    const unsure = stats?.isFile() && stats.ctimeMs > this.#buildStart + 1 && stats.ctimeMs < Date.now() + 1;
    return { name: relativeTo(this.cwd, file), value: unsure ? randomUUID() : value };
  }

  read(path: string): Observation & { bytes: Buffer | undefined } {
    const file = resolve(this.cwd, path);
    const name = relativeTo(this.cwd, file);
    this.places.add(file);
    try {
      const bytes = readFileSync(file);
      return { name, bytes, value: hash(bytes) };
    } catch (error) {
      if (isMissing(error) || codeOf(error) === 'EISDIR')
        return { name, bytes: undefined, value: this.#inspect(file).value };
      throw new Error(`${name} cannot be read: ${causeOf(error)}.`, { cause: error });
    }
  }

  #inspect(file: string): { value: string; stats?: Stats } {
    this.places.add(file);
    try {
      const stats = statSync(file, { throwIfNoEntry: false });
      if (!stats) return { value: '' };
      const known = this.#known.get(file);
      if (known && matchesStamp(known.stamp, stats)) return { value: known.value, stats };
      const stamp = trusted(stampOf(stats), Date.now(), COARSE_GRAIN);
      let value = 'special';
      if (stats.isFile()) value = hashFile(file);
      else if (stats.isDirectory()) value = `folder ${hash(readdirSync(file).sort().join('/'))}`;
      this.#known.set(file, { stamp, value });
      return { value, stats };
    } catch (error) {
      return { value: isMissing(error) ? '' : `unreadable ${codeOf(error)}` };
    }
  }
}
