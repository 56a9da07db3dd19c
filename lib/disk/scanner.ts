import { type Dirent, lstatSync, readdirSync, realpathSync, type Stats, statSync } from 'node:fs';
import { basename, dirname, join, sep } from 'node:path';
import { BuildError } from '../errors/build-error.js';
import { didYouMean } from '../errors/suggest.js';
import { causeOf, isMissing } from '../errors/system.js';
import { Content } from '../tree/content.js';
import { byPath, type Entry, makeEntry } from '../tree/entry.js';
import { matcher, type Pattern } from '../tree/glob.js';
import { isWithin, relativeTo } from '../tree/path.js';
import { Tree } from '../tree/tree.js';
import { LITTER } from './litter.js';
import { readSource, SourceFile } from './source-file.js';
import { COARSE_GRAIN, matchesStamp, type Stamp, stampOf, trusted } from './stamp.js';

/** Small text files stay in memory from the scan, up to this total, since a node is about to read them. */
const KEPT_BYTES = 64 << 20;
/** With more changed paths than this, walking the folder is quicker than looking at each. */
const MANY_CHANGES = 200;

export interface ScanOptions {
  /** The folder or file, as the user wrote it. */
  path: string;
  ignore: Pattern | undefined;
  optional: boolean;
  /** Leave out what cannot be read, such as a broken link, instead of failing. */
  lenient?: boolean;
}

/** What is known of a file, and what the cache keeps of it. */
export type ScanRow = [...stamp: Stamp, path: string, hash: string, size: number, isText: 0 | 1];
const [PATH, HASH, SIZE, IS_TEXT] = [4, 5, 6, 7] as const;

/** All that a scanner knows, for the cache. */
export interface Knowledge {
  isFile: boolean;
  rows: readonly ScanRow[];
}

/** What has happened since the last scan that succeeded. */
export interface Findings {
  /** The identities of the files that are new or have other contents. */
  edited: string[];
  /** Whether a file has come or gone. */
  moved: boolean;
}

/** Reads one source folder into a tree, again and again, and opens only the files that may have changed. */
export class Scanner {
  /** Whether `knowledge()` has changed since it was last called. */
  dirty = false;
  #files = new Map<string, ScanRow>();
  /** The rows to compare with during a scan. */
  #before = this.#files;
  /** Made when asked for, since a build that finds all else in the cache needs none. */
  #entries = new Map<string, Entry>();
  #findings: Findings = { edited: [], moved: false };
  /** Whether a file's times may spare reading it. A watcher's word counts for more than they do. */
  #trustsTimes = true;
  /** Where each link leads, by its path in the tree. The root is under the empty path. */
  #targets = new Map<string, string>();
  #complete = false;
  #now = 0;
  #room = 0;
  #isFile = false;
  readonly #prefix: string;
  /** Whether `ignore` rules out a path in the tree; a folder, with all that is in it. */
  readonly ignores: (path: string, isFolder: boolean) => boolean;

  /** `excluded` are folders that are never a source: the output and the cache. */
  constructor(
    readonly root: string,
    private readonly options: ScanOptions,
    private readonly cwd: string,
    private readonly excluded: readonly string[],
  ) {
    const name = relativeTo(cwd, root);
    this.#prefix = name && `${name}/`;
    const globs = [options.ignore ?? []].flat();
    const matches = matcher(globs);
    // A negation may bring back a file from an ignored folder.
    const prunes = !globs.some((glob) => glob.startsWith('!'));
    this.ignores = (path, isFolder) =>
      globs.length > 0 && (isFolder ? prunes && (matches(path) || matches(`${path}/`)) : matches(path));
  }

  /** For a folder that other people's code writes its output to. */
  static ofOutput(folder: string): Scanner {
    return new Scanner(folder, { path: folder, ignore: undefined, optional: true }, folder, []);
  }

  /** Every place on disk that the tree comes from, with links resolved. */
  get places(): string[] {
    return [...new Set([this.root, ...this.#targets.values()])];
  }

  /** Takes over what an earlier process knew of the folder. */
  restore({ isFile, rows }: Knowledge): void {
    this.#isFile = isFile;
    for (const row of rows) this.#files.set(row[PATH], row);
  }

  knowledge(): Knowledge {
    this.dirty = false;
    return { isFile: this.#isFile, rows: [...this.#files.values()] };
  }

  get size(): number {
    return this.#files.size;
  }

  /** Finds what has changed. With `changes`, the absolute paths that a watcher reported, nothing else is looked at. */
  look(changes?: readonly string[]): Findings {
    const paths = this.#complete && changes ? this.#affected(changes) : undefined;
    [this.#now, this.#room, this.#complete, this.#trustsTimes] = [Date.now(), KEPT_BYTES, false, !paths];
    try {
      if (paths) for (const path of paths) this.#compare(() => this.#rescan(path));
      else this.#compare(() => this.#scanAll());
    } catch (error) {
      this.#findings.moved = true;
      throw error;
    }
    const findings = this.#findings;
    [this.#findings, this.#complete] = [{ edited: [], moved: false }, true];
    return findings;
  }

  /** The files as the last look found them. */
  tree(previous?: Tree): Tree {
    const entries = Array.from(this.#files.values(), (row) => this.#entryOf(row)).sort(byPath);
    // Entries of files that are gone are dropped here, as a look does not visit those.
    if (this.#entries.size > entries.length) this.#entries = new Map(entries.map((entry) => [entry.path, entry]));
    return new Tree(entries).after(previous);
  }

  scan(previous?: Tree): Tree {
    this.look();
    return this.tree(previous);
  }

  /** One file of that tree, by its identity. */
  find(id: string): Entry | undefined {
    const row = this.#files.get(this.#isFile ? basename(this.root) : id.slice(this.#prefix.length));
    return row && this.#idOf(row[PATH]) === id ? this.#entryOf(row) : undefined;
  }

  #compare(scan: () => void): void {
    const { size } = this.#files;
    scan();
    this.#findings.moved ||= this.#files.size !== size;
    this.dirty ||= this.#findings.moved;
    this.#before = this.#files;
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
    [this.#before, this.#files, this.#targets] = [this.#files, new Map(), new Map()];
    const stats = this.#stat(this.root);
    const isFile = stats?.isFile() ?? false;
    // The one file of such a source has another identity than a file of that name in a folder.
    if (isFile !== this.#isFile) [this.#before, this.#entries, this.#findings.moved] = [new Map(), new Map(), true];
    this.#isFile = isFile;
    if (stats) {
      const real = realpathSync(this.root);
      this.#targets.set('', real);
      if (this.#isFile) this.#addFile(basename(this.root), this.root, stats);
      else this.#walk('', this.root, [real]);
    } else if (!this.options.optional) throw this.#missing();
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
    for (const folder of folders) if (this.#files.has(folder)) this.#rescan(folder);
    const known = this.#files.has(path)
      ? [path]
      : [...this.#files.keys()].filter((other) => other.startsWith(`${path}/`));
    this.#before = new Map(known.map((other) => [other, this.#files.get(other) as ScanRow]));
    for (const other of known) this.#files.delete(other);
    for (const link of this.#targets.keys()) if (`${link}/`.startsWith(`${path}/`)) this.#targets.delete(link);
    const stats = this.#stat(file, lstatSync);
    if (stats) this.#visit(path, file, stats, [realpathSync(dirname(file))]);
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

  #addFile(path: string, file: string, stats: Stats): void {
    const known = this.#before.get(path);
    if (known && this.#trustsTimes && matchesStamp(known, stats)) {
      this.#files.set(known[PATH], known);
      return;
    }
    const content = this.#attempt(file, () => readSource(file, stats.size, stats.size <= this.#room));
    if (!content) return;
    const stamp = trusted(stampOf(stats), this.#now, COARSE_GRAIN);
    this.#files.set(path, [...stamp, path, content.hash, content.size, content.isText ? 1 : 0]);
    this.dirty = true;
    if (known?.[HASH] === content.hash) return;
    if (content.inMemory) this.#room -= content.size;
    this.#findings.edited.push(this.#remember(path, content).id);
    this.#findings.moved ||= !known;
  }

  #idOf(path: string): string {
    return this.#isFile ? this.#prefix.slice(0, -1) : this.#prefix + path;
  }

  #remember(path: string, content: Content): Entry {
    const id = this.#idOf(path);
    const entry = makeEntry({ id, source: path, origin: id }, path, content);
    this.#entries.set(path, entry);
    return entry;
  }

  #entryOf(row: ScanRow): Entry {
    const path = row[PATH];
    const known = this.#entries.get(path);
    if (known) return known;
    const backing = new SourceFile(this.#isFile ? this.root : this.root + sep + path);
    return this.#remember(path, Content.fromBacking(backing, row[HASH], row[SIZE], row[IS_TEXT] === 1));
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
