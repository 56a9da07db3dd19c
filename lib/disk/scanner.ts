import { type Dirent, lstatSync, readdirSync, readFileSync, realpathSync, type Stats, statSync } from 'node:fs';
import { basename, dirname, join, sep } from 'node:path';
import { BuildError } from '../errors/build-error.js';
import { didYouMean } from '../errors/suggest.js';
import { causeOf, isMissing } from '../errors/system.js';
import type { SourceRecipe } from '../graph/node.js';
import { Content } from '../tree/content.js';
import { byPath, type Entry, makeEntry } from '../tree/entry.js';
import { matcher } from '../tree/glob.js';
import { hash, hashAll } from '../tree/hash.js';
import { isWithin, relativeTo } from '../tree/path.js';
import { looksLikeText } from '../tree/text.js';
import { Tree } from '../tree/tree.js';
import { chunksOf, SourceFile } from './source-file.js';
import { COARSE_GRAIN, matchesStamp, type Stamp, stampOf, trusted } from './stamp.js';

/** What version control, editors and file managers leave among people's files. */
export const LITTER =
  /^(\.git|\.hg|\.svn|\.brocsmith|\.DS_Store|Thumbs\.db|[dD]esktop\.ini|\._.*|\.#.*|#.*#|\..*\.sw[a-px]|\.~lock\..*#|\.goutputstream-.*|.*~|.*\.crswap|.*___jb_(tmp|old|bak)___)$/s;

/** Text files up to this size stay in memory from the scan, up to a total, since a node is about to read them. */
const SMALL_FILE = 1 << 20;
const KEPT_BYTES = 64 << 20;
/** With more changed paths than this, walking the folder is quicker than looking at each. */
const MANY_CHANGES = 200;

/** What the cache keeps of a scanned file. */
export type ScanRow = [path: string, hash: string, size: number, isText: 0 | 1, ...stamp: Stamp];

interface Scanned {
  entry: Entry;
  stamp: Stamp;
}

/** Reads one source folder into a tree, again and again, and opens only the files that may have changed. */
export class Scanner {
  /** Files that the last scan found new or changed. */
  changed = 0;
  /** Whether `rows()` has changed since it was last called. */
  dirty = false;
  #files = new Map<string, Scanned>();
  #before = this.#files;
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
    private readonly recipe: SourceRecipe,
    private readonly cwd: string,
    private readonly excluded: readonly string[],
  ) {
    const name = relativeTo(cwd, root);
    this.#prefix = name && `${name}/`;
    const globs = [recipe.ignore ?? []].flat();
    const matches = matcher(globs);
    // A negation may bring back a file from an ignored folder.
    const prunes = !globs.some((glob) => glob.startsWith('!'));
    this.ignores = (path, isFolder) =>
      globs.length > 0 && (isFolder ? prunes && (matches(path) || matches(`${path}/`)) : matches(path));
  }

  /** Every place on disk that the tree comes from, with links resolved. */
  get places(): string[] {
    return [...new Set([this.root, ...this.#targets.values()])];
  }

  /** Takes over what an earlier process knew of the folder. */
  restore(rows: readonly ScanRow[]): void {
    for (const [path, known, size, isText, ...stamp] of rows) {
      const content = Content.fromBacking(new SourceFile(this.root + sep + path), known, size, isText === 1);
      this.#files.set(path, { entry: this.#entry(path, content), stamp });
    }
  }

  rows(): ScanRow[] {
    this.dirty = false;
    if (this.#isFile) return [];
    return Array.from(
      this.#files,
      ([
        path,
        {
          entry: { content },
          stamp,
        },
      ]) => [path, content.hash, content.size, content.isText ? 1 : 0, ...stamp],
    );
  }

  /** With `changes`, the absolute paths that a watcher reported, nothing else is looked at. */
  scan(previous: Tree | undefined, changes?: readonly string[]): Tree {
    const paths = this.#complete && changes ? this.#affected(changes) : undefined;
    this.changed = 0;
    if (paths?.size === 0 && previous) return previous;
    [this.#now, this.#room, this.#complete] = [Date.now(), KEPT_BYTES, false];
    if (paths) for (const path of paths) this.#rescan(path);
    else this.#scanAll();
    this.#before = this.#files;
    this.#complete = true;
    return new Tree(Array.from(this.#files.values(), ({ entry }) => entry).sort(byPath)).after(previous);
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
    this.#isFile = stats?.isFile() ?? false;
    if (stats) {
      const real = realpathSync(this.root);
      this.#targets.set('', real);
      if (this.#isFile) this.#addFile(basename(this.root), this.root, stats);
      else this.#walk('', this.root, [real]);
    } else if (!this.recipe.optional) throw this.#missing();
    this.dirty ||= this.#files.size !== this.#before.size;
  }

  #missing(): BuildError {
    const parent = dirname(this.root);
    const siblings = this.#stat(parent)?.isDirectory() ? readdirSync(parent).sort() : [];
    const names = siblings.map((name) => relativeTo(this.cwd, join(parent, name)));
    const kind = /\.\w+$/.test(this.root) ? 'file' : 'folder';
    return new BuildError(
      `The ${kind} "${this.recipe.path}" does not exist.${didYouMean(relativeTo(this.cwd, this.root), names)}`,
    );
  }

  #rescan(path: string): void {
    const names = path.split('/');
    const folders = names.slice(0, -1).map((_, depth) => names.slice(0, depth + 1).join('/'));
    const file = join(this.root, path);
    if (names.some((name) => LITTER.test(name)) || folders.some((folder) => this.ignores(folder, true))) return;
    if (this.excluded.some((folder) => isWithin(folder, file))) return;
    // A watcher's word counts for more than the file's times, so the file is read whatever they say.
    this.#before = new Map();
    if (!this.#files.delete(path)) {
      for (const known of this.#files.keys()) if (known.startsWith(`${path}/`)) this.#files.delete(known);
    }
    for (const link of this.#targets.keys()) if (`${link}/`.startsWith(`${path}/`)) this.#targets.delete(link);
    for (const folder of folders) if (this.#files.has(folder)) this.#rescan(folder);
    this.dirty = true;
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

  #visit(path: string, file: string, kind: Dirent | Stats, chain: readonly string[]): void {
    const isLink = kind.isSymbolicLink();
    if (!kind.isDirectory() && this.ignores(path, false)) return;
    const stats = this.#stat(file);
    if (!stats) {
      if (isLink && this.#stat(file, lstatSync))
        throw this.#unreadable(file, 'it is a link to something that does not exist');
      if (path.includes('\ufffd')) throw this.#unreadable(file, 'its name is not valid UTF-8');
      return;
    }
    const target = isLink ? realpathSync(file) : undefined;
    if (target) this.#targets.set(path, target);
    if (stats.isFile()) this.#addFile(path, file, stats);
    else if (stats.isDirectory() && !this.ignores(path, true)) {
      if (target && chain.some((folder) => isWithin(target, folder)))
        throw this.#unreadable(file, 'it is a link to a folder that holds it');
      this.#walk(path, file, [...chain, target ?? join(chain.at(-1) as string, basename(file))]);
    }
  }

  #addFile(path: string, file: string, stats: Stats): void {
    const known = this.#before.get(path);
    if (known && matchesStamp(known.stamp, stats)) {
      this.#files.set(path, known);
      return;
    }
    const content = this.#attempt(file, () => this.#read(file, stats));
    if (!content) return;
    const same = known?.entry.content.hash === content.hash;
    if (!same) this.changed++;
    this.dirty = true;
    const entry = known && same ? known.entry : this.#entry(path, content);
    this.#files.set(path, { entry, stamp: trusted(stampOf(stats), this.#now, COARSE_GRAIN) });
  }

  #read(file: string, stats: Stats): Content {
    const backing = new SourceFile(file);
    if (stats.size > SMALL_FILE) {
      let [size, isText] = [0, false];
      const pieces = function* (): Generator<Buffer> {
        for (const piece of chunksOf(file)) {
          if (size === 0) isText = looksLikeText(piece);
          size += piece.length;
          yield piece;
        }
      };
      return Content.fromBacking(backing, hashAll(pieces()), size, isText);
    }
    const bytes = readFileSync(file);
    const content = Content.fromBytes(bytes, hash(bytes));
    if (!content.isText || bytes.length > this.#room)
      return Content.fromBacking(backing, content.hash, bytes.length, content.isText);
    this.#room -= bytes.length;
    return content;
  }

  #entry(path: string, content: Content): Entry {
    const origin = this.#isFile ? this.#prefix.slice(0, -1) : this.#prefix + path;
    return makeEntry({ id: origin, source: path, origin }, path, content);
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
      throw this.#unreadable(file, causeOf(error), error);
    }
  }

  #unreadable(file: string, why: string, cause?: unknown): BuildError {
    return new BuildError(`It cannot be read: ${why}.`, { path: relativeTo(this.cwd, file), cause });
  }
}
