/**
 * Turns a source folder into a tree, and later finds what has changed in it.
 *
 * Opening every file would take most of a rebuild. So the scanner keeps each file's size, times and inode (`stamp.ts`), and
 * reads a file only if those differ or are too recent to trust. With the paths that a watcher reported, it looks at nothing
 * else. The rest of this folder is the other disk work that the engine shares: files that callbacks read outside their
 * trees, locks and atomic writes that survive a killed process, and finding the line of an error in its source.
 */
import { type Dirent, lstatSync, readdirSync, realpathSync, type Stats, statSync } from 'node:fs';
import { basename, dirname, join, sep } from 'node:path';
import { BuildError } from '../errors/build-error.js';
import { didYouMean } from '../errors/suggest.js';
import { causeOf, isMissing } from '../errors/system.js';
import { Delta } from '../tree/delta.js';
import { matcher, type Pattern } from '../tree/glob.js';
import { isWithin, relativeTo } from '../tree/path.js';
import type { Stored } from '../tree/stored.js';
import { Tree } from '../tree/tree.js';
import { isLeftOut, LITTER } from './litter.js';
import { readSource } from './source-file.js';
import { SourceFiles } from './source-files.js';
import { isSpelledSo } from './spelling.js';
import { COARSE_GRAIN, isExecutable, matchesStamp, stampOf, trusted } from './stamp.js';

/** Small text files stay in memory from the scan, up to this total, since a node is about to read them. */
const KEPT_BYTES = 64 << 20;
/** With more changed paths than this, walking the folder is quicker than looking at each. */
const MANY_CHANGES = 200;

export interface ScanOptions {
  /** The folder or file, as the user wrote it. */
  path: string;
  ignore: Pattern | undefined;
  /** What to read although it is left out by default. */
  keep?: Pattern;
  dotfiles?: boolean;
  optional: boolean;
  /** Leave out what cannot be read, such as a broken link, instead of failing. */
  lenient?: boolean;
}

/** The result of a scan. */
export interface ScanResult {
  tree: Tree;
  /** The changes since the last scan that succeeded. */
  delta: Delta | undefined;
  /** How many files are new or have other contents. */
  edited: number;
}

/** A scan that is under way. One that fails leaves the scanner's files as they were. */
interface Scan {
  files: SourceFiles;
  delta: Delta | undefined;
  edited: number;
  /** Whether `files` differs from before, if only in file times. */
  touched: boolean;
  /** The paths that it has come across. */
  seen: string[];
}

/** Reads one source folder into a tree, again and again, and opens only the files that may have changed. */
export class Scanner {
  #files: SourceFiles | undefined;
  #scan!: Scan;
  /** Whether unchanged times may spare reading a file. They do not if a watcher has reported it. */
  #trustsTimes = true;
  /** Where each link leads, by its path in the tree. The root is under the empty path. */
  #targets = new Map<string, string>();
  #complete = false;
  #now = 0;
  #room = 0;
  readonly #name: string;
  /** Whether the options rule out a path in the tree; a folder, with all that is in it. */
  readonly ignores: (path: string, isFolder: boolean) => boolean;

  /** `excluded` are folders that are never a source: the output and the cache. */
  constructor(
    readonly root: string,
    private readonly options: ScanOptions,
    private readonly cwd: string,
    private readonly excluded: readonly string[],
  ) {
    this.#name = relativeTo(cwd, root);
    const globs = [options.ignore ?? []].flat();
    const matches = matcher(globs);
    // A negation may bring back a file from an ignored folder.
    const prunes = !globs.some((glob) => glob.startsWith('!'));
    const isIgnored = (path: string, isFolder: boolean): boolean =>
      globs.length > 0 && (isFolder ? prunes && (matches(path) || matches(`${path}/`)) : matches(path));
    const { keep, dotfiles = true, lenient } = options;
    const isKept = keep && matcher(keep);
    // Any folder may hold a file to keep. A lenient source is read by other people's code, which sees all of it.
    const isPrivate = (path: string, isFolder: boolean): boolean =>
      !lenient && path.split('/').some((name) => isLeftOut(name, dotfiles)) && !(isKept && (isFolder || isKept(path)));
    this.ignores = (path, isFolder) => isIgnored(path, isFolder) || isPrivate(path, isFolder);
  }

  /** For a folder that other people's code writes its output to. */
  static ofOutput(folder: string): Scanner {
    return new Scanner(folder, { path: folder, ignore: undefined, keep: '**', optional: true }, folder, []);
  }

  /** Every place on disk that the tree comes from, with links resolved. */
  get places(): string[] {
    return [...new Set([this.root, ...this.#targets.values()])];
  }

  /** Takes over what an earlier process knew of the folder. */
  restore(stored: Stored): void {
    this.#files = SourceFiles.read(this.root, this.#name, stored);
  }

  /** All that it knows, for the cache. */
  get stored(): Stored | undefined {
    return this.#files?.stored;
  }

  get size(): number {
    return this.#files?.byPath.size ?? 0;
  }

  /** Finds what has changed. With `changes`, the absolute paths that a watcher reported, nothing else is looked at. */
  scan(changes?: readonly string[]): ScanResult {
    const paths = this.#complete && changes ? this.#affected(changes) : undefined;
    [this.#now, this.#room, this.#complete, this.#trustsTimes] = [Date.now(), KEPT_BYTES, false, !paths];
    if (paths) {
      this.#begin(this.#files?.isFile === true);
      for (const path of paths) this.#rescan(path);
    } else this.#scanAll();
    const { files, delta, edited, touched } = this.#scan;
    if (touched) this.#files = files;
    this.#complete = true;
    return { tree: new Tree(this.#files as SourceFiles), delta, edited };
  }

  #begin(isFile: boolean): void {
    // The one file of such a source has another identity than a file of that name in a folder.
    const before = this.#files?.isFile === isFile ? this.#files : undefined;
    const files = before?.fork() ?? new SourceFiles(this.root, this.#name, isFile);
    this.#scan = { files, delta: before && new Delta(), edited: 0, touched: !before, seen: [] };
  }

  /** Forgets those of the files `known` that the scan has not come across. */
  #dropUnseen(known: readonly string[]): void {
    const scan = this.#scan;
    const seen = new Set(scan.seen);
    for (const path of known) {
      if (seen.has(path)) continue;
      scan.files.byPath.delete(path);
      scan.delta?.move(scan.files.idOf(path), path);
      scan.touched = true;
    }
  }

  /** The paths in the tree to look at, or nothing if that is all of it. */
  #affected(changes: readonly string[]): Set<string> | undefined {
    if (changes.length > MANY_CHANGES || this.#targets.size > MANY_CHANGES) return undefined;
    const paths = new Set<string>();
    for (const [path, target] of [['', this.root] as const, ...this.#targets]) {
      for (const change of changes) {
        if (isWithin(change, target)) return undefined;
        if (isWithin(target, change)) paths.add((path && `${path}/`) + relativeTo(target, change));
      }
    }
    return paths;
  }

  #scanAll(): void {
    this.#targets = new Map();
    const stats = this.#stat(this.root);
    this.#begin(stats?.isFile() ?? false);
    const { files, seen } = this.#scan;
    if (stats) {
      const real = realpathSync(this.root);
      this.#targets.set('', real);
      if (files.isFile) this.#addFile(basename(this.root), this.root, stats);
      else this.#walk('', this.root, [real]);
    } else if (!this.options.optional) throw this.#missing();
    if (seen.length < files.byPath.size) this.#dropUnseen(files.byPath.keys());
  }

  #missing(): BuildError {
    const parent = dirname(this.root);
    const siblings = this.#stat(parent)?.isDirectory() ? readdirSync(parent).sort() : [];
    const names = siblings.map((name) => relativeTo(this.cwd, join(parent, name)));
    const kind = /\.\w+$/.test(this.root) ? 'file' : 'folder';
    return new BuildError(
      `The ${kind} "${this.options.path}" does not exist.${didYouMean(relativeTo(this.cwd, this.root), names)}`,
    );
  }

  #rescan(path: string): void {
    const names = path.split('/');
    const folders = names.slice(0, -1).map((_, depth) => names.slice(0, depth + 1).join('/'));
    const file = join(this.root, path);
    if (names.some((name) => LITTER.test(name)) || folders.some((folder) => this.ignores(folder, true))) return;
    if (this.excluded.some((folder) => isWithin(folder, file))) return;
    const { byPath } = this.#scan.files;
    for (const folder of folders) if (byPath.get(folder)) this.#rescan(folder);
    const known = byPath.get(path) ? [path] : byPath.keysStartingWith(`${path}/`);
    this.#scan.seen = [];
    for (const link of this.#targets.keys()) if (`${link}/`.startsWith(`${path}/`)) this.#targets.delete(link);
    const stats = this.#stat(file, lstatSync);
    if (stats && isSpelledSo(this.root, path)) this.#visit(path, file, stats, [realpathSync(dirname(file))]);
    this.#dropUnseen(known);
  }

  /** `chain` holds the real path of this folder, last, and of those that led to it. */
  #walk(path: string, folder: string, chain: readonly string[]): void {
    if (path !== '' && this.excluded.some((other) => other === folder || other === chain.at(-1))) return;
    for (const item of this.#attempt(folder, () => readdirSync(folder, { withFileTypes: true })) ?? []) {
      if (!LITTER.test(item.name))
        this.#visit(path ? `${path}/${item.name}` : item.name, folder + sep + item.name, item, chain);
    }
  }

  #visit(path: string, file: string, kind: Dirent | Stats, chain: readonly string[]): undefined {
    const isLink = kind.isSymbolicLink();
    if (!kind.isDirectory() && this.ignores(path, false)) return;
    // A new file has to be opened anyway, which tells its times at less cost.
    if (kind.isFile() && !this.#scan.files.byPath.get(path) && this.#addFile(path, file)) return;
    const stats = this.#stat(file);
    if (!stats) {
      if (isLink && this.#stat(file, lstatSync))
        return this.#refuse(file, 'it is a link to something that does not exist');
      if (path.includes('\ufffd')) return this.#refuse(file, 'its name is not valid UTF-8');
      return;
    }
    const target = isLink ? realpathSync(file) : undefined;
    if (target) this.#targets.set(path, target);
    if (stats.isFile()) this.#addFile(path, file, stats);
    else if (stats.isDirectory() && !this.ignores(path, true)) {
      if (target && chain.some((folder) => isWithin(target, folder)))
        return this.#refuse(file, 'it is a link to a folder that holds it');
      this.#walk(path, file, [...chain, target ?? join(chain.at(-1) as string, basename(file))]);
    }
  }

  /** Gives whether the file could be read. With the `stats` of a known file, it may not have to be. */
  #addFile(path: string, file: string, stats?: Stats): boolean {
    const scan = this.#scan;
    const { files, delta, seen } = scan;
    const known = stats && files.byPath.get(path);
    if (known && this.#trustsTimes && matchesStamp(known.stamp, stats)) return seen.push(path) > 0;
    const read = this.#attempt(file, () => readSource(file, this.#room));
    if (!read) return false;
    const { content } = read;
    const [stamp, runs] = [trusted(stampOf(read.stats), this.#now, COARSE_GRAIN), isExecutable(read.stats)];
    const isSame = known?.isExecutable === runs && known.content.hash === content.hash;
    seen.push(path);
    if (isSame && known.stamp.every((value, at) => value === stamp[at])) return true;
    const entry = isSame ? known.entry : files.entryOf(path, content, runs);
    files.byPath.set(path, { stamp, content: isSame ? known.content : content, isExecutable: runs, entry });
    scan.touched = true;
    if (isSame) return true;
    scan.edited++;
    if (content.inMemory) this.#room -= content.size;
    if (known) delta?.ids.add(files.idOf(path));
    else delta?.move(files.idOf(path), path);
    return true;
  }

  #stat(file: string, stat: (file: string) => Stats = statSync): Stats | undefined {
    return this.#attempt(file, () => stat(file));
  }

  /** Gives nothing for a file that has vanished. */
  #attempt<Value>(file: string, action: () => Value): Value | undefined {
    try {
      return action();
    } catch (error) {
      if (isMissing(error)) return undefined;
      return this.#refuse(file, causeOf(error), error);
    }
  }

  /** A lenient source passes over what it cannot read. */
  #refuse(file: string, why: string, cause?: unknown): undefined {
    if (this.options.lenient) return undefined;
    throw new BuildError(`It cannot be read: ${why}.`, { path: relativeTo(this.cwd, file), cause });
  }
}
