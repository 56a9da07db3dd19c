import { dirname, join, sep } from 'node:path';
import { isWithin } from '../tree/path.js';
import { type FolderListener, Folders } from './folders.js';
import { NativeTrees } from './native-trees.js';
import { PolledFolders } from './polled-folders.js';
import { changedSince, entriesOf, routeOf, statsOf } from './stats.js';

export interface WatcherOptions {
  /** The folders between this one and a place are watched too, to see the place appear or be replaced. */
  cwd: string;
  /** Whether a path in the tree at `root` is of no interest. */
  skips?(root: string, path: string): boolean;
  /** Folders that builds write to. Nothing in them is reported. */
  excluded?: readonly string[];
  changed(path: string): void;
  failed(folder: string, error: unknown): void;
  /**
   * Leaves whole folders to @parcel/watcher. Not on Linux, which has no recursive service: there that library also
   * watches folder by folder, but misses the folders inside one that is moved in.
   */
  native?: boolean;
  /** Looks at the disk every so many milliseconds, and waits for no events. */
  poll?: number;
}

/** Searches for packages and configuration go up to the root, whose folders are too busy to watch for what is not there. */
function isSoughtAbove(place: string, cwd: string): boolean {
  const folder = /^(.*?[\\/])(?:(?:package|[jt]sconfig)\.json$|node_modules[\\/])/.exec(place)?.[1];
  return folder !== undefined && isWithin(folder, dirname(cwd)) && !statsOf(place);
}

/** Reports changes at places that need not exist yet, and that may be deleted and made again. Paths are absolute. */
export class Watcher {
  /** Places with everything below them. */
  #trees = new Set<string>();
  /** Files, and folders of which only the own entries count. */
  #singles = new Set<string>();
  /** For each folder above a watched place, its entries that lead towards such places. */
  #ancestors = new Map<string, Set<string>>();
  #asked = { trees: new Set<string>(), singles: new Set<string>() };
  readonly #folders: Folders | PolledFolders;
  readonly #native: NativeTrees | undefined;
  readonly #started = Date.now();
  #closed = false;

  constructor(private readonly options: WatcherOptions) {
    const listener: FolderListener = {
      event: (path, replaced) => this.#event(path, replaced),
      lostTrack: () => this.#restart(),
      failed: options.failed,
    };
    const { poll, native = process.platform !== 'linux' } = options;
    this.#folders = poll === undefined ? new Folders(listener) : new PolledFolders(listener, poll);
    this.#native = native && poll === undefined ? new NativeTrees(listener) : undefined;
  }

  /**
   * Watches these places too. A build learns of some only by reading them, so a new place that has changed after
   * `readSince` is reported at once.
   */
  async add(kind: 'trees' | 'singles', places: Iterable<string>, readSince?: number): Promise<void> {
    const added: string[] = [];
    for (const place of this.#closed ? [] : places) {
      if (this.#asked[kind].has(place)) continue;
      this.#asked[kind].add(place);
      if (!isSoughtAbove(place, this.options.cwd)) added.push(...this.#follow(kind, place));
    }
    await this.#native?.ready;
    const enters = (path: string): boolean => kind === 'trees' && this.#inTree(path);
    for (const place of added) {
      if (readSince !== undefined && changedSince(place, readSince, enters)) this.#report(place);
    }
  }

  async close(): Promise<void> {
    this.#closed = true;
    this.#folders.close();
    await this.#native?.close();
  }

  /** Registers a place and those that its links lead to. Gives the ones that were not watched before. */
  #follow(kind: 'trees' | 'singles', place: string): string[] {
    const known = kind === 'trees' ? this.#trees : this.#singles;
    const fresh = routeOf(place).filter((path) => !known.has(path));
    const unwatched = fresh.filter((path) => !this.#inTree(path));
    for (const path of fresh) {
      known.add(path);
      for (let step = path; !isWithin(step, this.options.cwd) && dirname(step) !== step; step = dirname(step)) {
        const folder = dirname(step);
        this.#ancestors.set(folder, (this.#ancestors.get(folder) ?? new Set()).add(step));
        this.#folders.open(folder);
      }
      this.#open(path);
    }
    return unwatched;
  }

  #inTree(path: string): boolean {
    if (this.#isExcluded(path)) return false;
    for (let root = path; ; root = dirname(root)) {
      if (this.#trees.has(root) && (root === path || !this.options.skips?.(root, path))) return true;
      if (dirname(root) === root) return false;
    }
  }

  #isExcluded(path: string): boolean {
    return this.options.excluded?.some((folder) => path === folder || path.startsWith(folder + sep)) === true;
  }

  /** Opens whatever is to be watched at `path` and below. */
  #open(path: string): void {
    const stats = statsOf(path);
    const steps = this.#ancestors.get(path);
    if (stats && (steps || (stats.isDirectory() && this.#singles.has(path)))) this.#folders.open(path);
    if (stats?.isDirectory()) {
      if (this.#native && this.#trees.has(path)) this.#native.open(path);
      else if (!this.#native && this.#inTree(path)) this.#openTree(path);
    }
    for (const step of stats ? (steps ?? []) : []) this.#open(step);
  }

  /** Each folder is opened before it is listed, so that nothing can arrive in it unseen. */
  #openTree(folder: string): void {
    this.#folders.open(folder);
    for (const entry of entriesOf(folder)) {
      if (!entry.isDirectory()) continue;
      const path = join(folder, entry.name);
      if (this.#inTree(path)) this.#openTree(path);
    }
  }

  #event(path: string, replaced: boolean): void {
    if (this.#closed || this.#isExcluded(path)) return;
    const isPlace = this.#trees.has(path) || this.#singles.has(path);
    const isNamed = isPlace || this.#ancestors.has(path);
    const isListed = replaced && this.#singles.has(dirname(path));
    if (!isNamed && !isListed && !this.#inTree(path)) return;
    if (replaced) {
      this.#folders.drop(path);
      this.#open(path);
      if (isNamed) this.#followLinksBelow(path);
    } else if (!this.#inTree(path) && !isPlace) return;
    this.#report(path);
    // A new subscription takes a moment, in which the folder may still be filling.
    if (replaced && isNamed) void this.#native?.ready.then(() => this.#report(path));
  }

  #followLinksBelow(path: string): void {
    if (this.#trees.has(path)) this.#follow('trees', path);
    if (this.#singles.has(path)) this.#follow('singles', path);
    for (const step of [...(this.#ancestors.get(path) ?? [])]) this.#followLinksBelow(step);
  }

  #restart(): void {
    if (this.#closed) return;
    this.#folders.dropAll();
    for (const folder of this.#ancestors.keys()) this.#folders.open(folder);
    for (const place of [...this.#trees, ...this.#singles]) this.#open(place);
    for (const root of this.#trees) this.#report(root);
    for (const place of this.#singles) if (changedSince(place, this.#started, () => false)) this.#report(place);
  }

  #report(path: string): void {
    if (!this.#closed) this.options.changed(path);
  }
}
