import { join, sep } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { NO_STAMP, stampOf, trusted } from '../disk/stamp.js';
import type { FolderListener } from './folders.js';
import { LONGEST_DELAY } from './polls.js';
import { namesIn, statsOf } from './stats.js';

/** After a look at everything comes a pause this many times as long, so that a large site does not keep a core busy. */
const REST = 25;
const LONGEST_REST = 5000;
/** Requests are answered between slices of this many entries. */
const SLICE = 500;
/** So many of the files that changed last are looked at during the pause too, as the next save is likely one of them. */
const RECENT = 20;
const FOLDER = -1;

/** A sum of size and times. It is a number, since ten thousand strings a second would keep the collector busy. */
type State = number;

/** `unsure` holds the files that were seen so soon after a change that a second one may not show in their times. */
function stateOf(path: string, unsure: Set<string>): State | undefined {
  const stats = statsOf(path);
  if (!stats || stats.isDirectory()) return stats && FOLDER;
  if (trusted(stampOf(stats), Date.now()) === NO_STAMP) unsure.add(path);
  // Some mounts give a file another inode at every look, so that is left out.
  return (stats.mtimeMs % 1e9) * Math.SQRT2 + (stats.ctimeMs % 1e9) + stats.size * Math.PI;
}

/** Does the work of `Folders` by looking, for file systems that send no events. */
export class PolledFolders {
  /** For each folder, its entries by name. */
  readonly #open = new Map<string, Map<string, State>>();
  readonly #unsure = new Set<string>();
  readonly #recent = new Map<string, string>();
  #timer: NodeJS.Timeout | undefined;
  #nextSweep = 0;

  constructor(
    private readonly listener: FolderListener,
    interval: number,
  ) {
    this.#timer = setTimeout(() => this.#tick(), Math.min(interval, LONGEST_DELAY));
  }

  open(folder: string): void {
    if (this.#open.has(folder) || !statsOf(folder)) return;
    const entries = new Map<string, State>();
    for (const name of namesIn(folder)) {
      const state = stateOf(join(folder, name), this.#unsure);
      if (state !== undefined) entries.set(name, state);
    }
    this.#open.set(folder, entries);
  }

  drop(path: string): void {
    if (!this.#open.has(path)) return;
    for (const folder of this.#open.keys())
      if (folder === path || folder.startsWith(path + sep)) this.#open.delete(folder);
  }

  dropAll(): void {
    this.#open.clear();
  }

  close(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    this.dropAll();
  }

  async #tick(): Promise<void> {
    if (performance.now() >= this.#nextSweep) await this.#sweep();
    else for (const [path, name] of [...this.#recent]) this.#look(path.slice(0, -name.length - 1) || sep, name);
    this.#timer?.refresh();
  }

  async #sweep(): Promise<void> {
    let [spent, start, count] = [0, performance.now(), 0];
    for (const [folder, entries] of [...this.#open]) {
      const names = namesIn(folder);
      const isSame = names.length === entries.size && names.every((name) => entries.has(name));
      for (const name of isSame ? names : new Set([...names, ...entries.keys()])) {
        this.#look(folder, name);
        if (++count % SLICE !== 0) continue;
        spent += performance.now() - start;
        await nextTurn();
        start = performance.now();
      }
    }
    const now = performance.now();
    this.#nextSweep = now + Math.min((spent + now - start) * REST, LONGEST_REST);
  }

  #look(folder: string, name: string): void {
    const entries = this.#open.get(folder);
    if (!entries) return;
    const path = folder.endsWith(sep) ? folder + name : folder + sep + name;
    const wasUnsure = this.#unsure.size > 0 && this.#unsure.delete(path);
    const [before, state] = [entries.get(name), stateOf(path, this.#unsure)];
    if (state === before && (!wasUnsure || this.#unsure.has(path))) return;
    if (state === undefined) entries.delete(name);
    else entries.set(name, state);
    this.#recent.delete(path);
    this.#recent.set(path, name);
    if (this.#recent.size > RECENT) this.#recent.delete(this.#recent.keys().next().value as string);
    const isWritten = before !== undefined && before !== FOLDER && statsOf(path)?.isFile() === true;
    this.listener.event(path, !isWritten);
  }
}
