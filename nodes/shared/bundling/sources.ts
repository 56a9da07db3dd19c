/** What a bundler may read: trees laid over the disk, with every look recorded, also one that finds nothing. */
import { AsyncLocalStorage } from 'node:async_hooks';
import { readFileSync, realpathSync, type Stats, statSync } from 'node:fs';
import { dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { type Context, matcher, type Place, type TreeReader } from 'brocsmith';
import { withUnixLines } from '../text/lines.js';
import { textToSearchOnDisk } from '../text/to-search.js';

/** A tree as if it lay in the folder `root`. */
export interface Mount {
  root: string;
  /** Its name in `uses`; none for the node's own input. */
  input?: string;
  /** What output calls the folder, where its place on disk says nothing about the project. */
  shownAs?: string;
}

export const toPosix = (path: string): string => path.split(sep).join('/');

/** The POSIX path of `file` within `folder`, if it lies there. */
export function pathWithin(folder: string, file: string): string | undefined {
  const way = toPosix(relative(folder, file));
  return way === '..' || way.startsWith('../') || isAbsolute(way) ? undefined : way;
}

/** `folder` and those above it, nearest first. */
export function foldersUp(folder: string): string[] {
  return dirname(folder) === folder ? [folder] : [folder, ...foldersUp(dirname(folder))];
}

/** The folder in which a tree lies so that its file `path` is where it came from. A generated file lies in `cwd`. */
export function rootOf(cwd: string, tree: TreeReader, path: string): string {
  const origin = tree.origin(path);
  return origin === undefined ? cwd : resolve(cwd, origin, ...path.split('/').map(() => '..'));
}

export const isInPackage = (path: string): boolean => /[\\/]node_modules[\\/]/.test(path);

/** `path` with its links followed, or as it is if nothing is there. */
export function realPath(path: string): string {
  try {
    return realpathSync(path);
  } catch {
    return path;
  }
}

/** Nothing for a path that cannot be looked at, such as one below a file. */
export function statsOf(path: string): Stats | undefined {
  try {
    return statSync(path, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

/** Files are named by absolute paths, which is what bundlers work with. Make one for each bundle. */
export class Sources {
  /** The paths in the node's own input that were read. */
  readonly read = new Set<string>();
  /** Bundlers call back from outside the callback of `ctx.each`, whose file the reads must still count for. */
  readonly #inScope = AsyncLocalStorage.snapshot();

  constructor(
    readonly ctx: Context,
    private readonly mounts: readonly Mount[],
  ) {}

  #find(file: string): { tree: TreeReader; path: string; input: string | undefined } | undefined {
    for (const { root, input } of this.mounts) {
      const path = pathWithin(root, file);
      const tree = input === undefined ? this.ctx : (this.ctx.inputs[input] as TreeReader);
      if (path && this.#inScope(() => Object.hasOwn(tree.files, path))) return { tree, path, input };
    }
    return undefined;
  }

  inTree(file: string): boolean {
    return this.#find(file) !== undefined;
  }

  /** The path of `file` in the node's own input, if it is there. */
  pathInInput(file: string): string | undefined {
    const found = this.#find(file);
    return found && found.input === undefined ? found.path : undefined;
  }

  /** For a file or folder on disk that a library looks at by itself. */
  dependOn(path: string): void {
    this.#inScope(() => this.ctx.dependOn(path));
  }

  /** A variable of the environment that a library reads. */
  env(name: string): string | undefined {
    return this.#inScope(() => this.ctx.env(name));
  }

  /** For an answer that changes with the calendar. A call that the engine cannot check is made again in every build. */
  dependOnDate(): void {
    this.#inScope(() => this.ctx.call(() => Date.now()));
  }

  isOnDisk(file: string): boolean {
    this.dependOn(file);
    return statsOf(file)?.isFile() ?? false;
  }

  has(file: string): boolean {
    return this.inTree(file) || this.isOnDisk(file);
  }

  /** The files of the node's own input that lie below `folder` and match `glob` there. */
  listInTree(folder: string, glob: string): string[] {
    const root = this.mounts.find(({ input }) => input === undefined)?.root;
    const prefix = root === undefined ? undefined : pathWithin(root, folder);
    if (root === undefined || prefix === undefined) return [];
    const matches = matcher(glob);
    // Any character of a folder's name may have a meaning in a glob.
    const paths = this.#inScope(() => this.ctx.list(prefix ? `${prefix.replace(/[^\w/.-]/g, '?')}/${glob}` : glob));
    return paths.map((path) => join(root, path)).filter((file) => matches(pathWithin(folder, file) ?? ''));
  }

  /** For a file that a library reads from disk, whatever the tree has in its place. */
  textOnDisk(file: string): string | undefined {
    return this.#inScope(() => this.ctx.readFile(file));
  }

  /** The first of `files` that exists. */
  first(files: readonly string[]): string | undefined {
    return files.find((file) => this.has(file));
  }

  text(file: string): string | undefined {
    const found = this.#find(file);
    if (found && found.input === undefined) this.read.add(found.path);
    const text = this.#inScope(() => {
      if (found) return found.tree.files[found.path];
      // The user cannot save a package's file anew, so it is read as Node and browsers read it.
      return isInPackage(file) && statsOf(file)?.isFile()
        ? textToSearchOnDisk(this.ctx, file)
        : this.ctx.readFile(file);
    });
    return text === undefined ? undefined : withUnixLines(text);
  }

  bytes(file: string): Buffer {
    const found = this.#find(file);
    if (found) return this.#inScope(() => found.tree.bytes(found.path));
    this.dependOn(file);
    return readFileSync(file);
  }

  /** Where a problem in `file` lies. */
  place(file: string, line?: number, column?: number): Place {
    const { path = file, input } = this.#find(file) ?? {};
    return { path, input, line, column };
  }

  warn(message: string, place: Place): void {
    this.#inScope(() => this.ctx.warn(message, place));
  }

  /** What output and source maps call `file`: the same wherever the project and its packages lie. */
  nameOf(file: string): string {
    if (!isAbsolute(file)) return file;
    for (const { root, shownAs } of this.mounts) {
      const path = shownAs && pathWithin(root, file);
      if (path) return `${shownAs}/${path}`;
    }
    const way = toPosix(relative(this.ctx.cwd, file));
    return /(?:^|\/)(node_modules\/.*)/.exec(way)?.[1] ?? way;
  }
}
