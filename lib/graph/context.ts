/** What a node's callback is given, and what it may give back. */
import type { Place } from '../errors/build-error.js';
import type { Pattern } from '../tree/glob.js';

/** A file's metadata, or tree-wide data. */
// biome-ignore lint/suspicious/noExplicitAny: front matter has whatever shape its author gave it
export type Data = Record<string, any>;

/** The default of a type parameter: nothing is known, and so nothing is checked. */
// biome-ignore lint/suspicious/noExplicitAny: only `any` fits every type both ways, so that typed and loose nodes mix
export type Loose = any;

/** The type of metadata or data, which is `Data` if it is loose. */
export type Typed<Shape> = unknown extends Shape ? Data : Shape;

type Picture = 'avif' | 'bmp' | 'gif' | 'ico' | 'jpeg' | 'jpg' | 'png' | 'tiff' | 'webp';
type Media = 'mp3' | 'mp4' | 'ogg' | 'otf' | 'pdf' | 'ttf' | 'wav' | 'webm' | 'woff' | 'woff2';
type Packed = 'bin' | 'br' | 'dat' | 'gz' | 'sqlite' | 'tar' | 'wasm' | 'zip' | 'zst';

/**
 * Relative POSIX path to text, in sorted order. An index cannot be read as one type and written as another, so bytes are
 * taken only at a path whose type ends like a binary file's. `ctx.write` takes them at any.
 */
export interface Files {
  [path: string]: string;
  [path: `${string}.${Picture | Media | Packed}`]: Loose;
}

/** Keys to merge into metadata. Those that its type knows are checked, and others may be added. */
type MetaChange<Meta> = { [Key in keyof Typed<Meta>]?: Typed<Meta>[Key] | undefined } & Data;

/** A live, read-only view of a file: its metadata, and the keys below. Stored in metadata or data, it follows the file. */
export interface Page extends Data {
  /** `/posts/hello/` for `posts/hello/index.html`. */
  readonly url: string;
  /** The same as `url`. */
  readonly urlPath: string;
  /** The URL without its first slash, so that `/{{path}}` is a link. */
  readonly path: string;
  /** The path in the tree, the path that it first had, and the URL. Metadata cannot override these. */
  readonly file: { readonly path: string; readonly source: string; readonly url: string };
  /** The text, without any layout around it. */
  readonly contents: string;
}

/** The file that a callback of `ctx.each` is given. Only what it reads becomes a dependency. */
export interface File<Meta = Loose> {
  /** Its relative POSIX path in the tree. */
  readonly path: string;
  /** The path that the file first had in a tree. */
  readonly source: string;
  /** The file on disk that it came from, relative to `cwd`; nothing if a node made it. */
  readonly origin: string | undefined;
  /** Whether the contents are text. */
  readonly isText: boolean;
  /** In bytes. Like `isText`, it is known without loading the file. */
  readonly size: number;
  /** If its contents are made on demand: a hash of what they are made of, known without making them. */
  readonly laterKey: string | undefined;
  /** The contents, decoded. For a file that is not text, use `bytes`. */
  readonly text: string;
  /** A copy of the raw contents. */
  readonly bytes: Buffer;
  /** Its metadata. To change it, return `meta` in the result. */
  readonly meta: Readonly<Typed<Meta>>;
}

/** What becomes of a file. Whatever is left out stays as it was. */
export interface FileChange<Meta = Loose> {
  /** The new path in the tree. */
  path?: string;
  /** The new contents, as text. */
  text?: string;
  /** The new contents as raw bytes, in place of `text`. */
  bytes?: Uint8Array;
  /** In place of these: binary contents that the node's maker `by` makes of the old ones, once somebody needs them. `note` is added to its error. */
  later?: { by: string; options?: unknown; note?: string };
  /** Merged into the metadata; `undefined` removes a key. */
  meta?: MetaChange<Meta>;
  /** The new text is a layout around the old, which remains the `contents` of the page. */
  wraps?: boolean;
  /** Values by key for a following `ctx.gather`: plain data, text or bytes. They are no part of the tree. */
  emit?: Record<string, unknown>;
}

/** One change, several files made from one, `null` to drop the file, or nothing to keep it. */
// biome-ignore lint/suspicious/noConfusingVoidType: a callback without `return` keeps the file
export type FileResult<Meta = Loose> = FileChange<Meta> | readonly FileChange<Meta>[] | null | undefined | void;

/** What `ctx.each` calls with a matching file, unless the earlier result for that file still holds. */
export type FileCallback<Meta = Loose> = (file: File<Meta>) => FileResult<Meta> | Promise<FileResult<Meta>>;

/** A module's export, which `ctx.each` or `ctx.gather` can run on worker threads. */
export interface FileTask {
  /** The module, as a URL or a path from `cwd`. */
  module: URL | string;
  /** The name of the export, a `TaskFunction` or a `GatherFunction`; `default` unless given. */
  export?: string;
  /** Plain data to pass to it. */
  options?: unknown;
  /** The packages, or paths from `cwd`, that it loads with its `ctx.import`. */
  imports?: readonly string[];
}

/** The export that a `FileTask` names. It is given its own file, and not the tree. */
export type TaskFunction<Options = unknown> = (
  file: File,
  options: Options,
  ctx: { warn(message: string, place?: Place): void; import(name: string): Promise<Data> },
) => FileResult | Promise<FileResult>;

/** One value that was emitted for a key. */
export interface Emitted {
  /** The path of the file that emitted it, or the key that did. */
  readonly from: string;
  /** It is loaded when it is first read. */
  // biome-ignore lint/suspicious/noExplicitAny: it has whatever shape the node gave it
  readonly value: any;
  /** For text or bytes: how many bytes, known without loading them. */
  readonly size: number;
}

/** A file that a callback of `ctx.gather` makes, of one of `text`, `bytes` and `parts`. */
export interface GatheredFile {
  /** Its path in the tree. */
  path: string;
  /** The contents, as text. */
  text?: string;
  /** The contents as raw bytes. */
  bytes?: Uint8Array;
  /** Pieces that are joined only when somebody needs the bytes. An item stands for its text or bytes, and is not loaded. */
  parts?: readonly (string | Uint8Array | Emitted)[];
  /** Its metadata. */
  meta?: Data;
}

/** The files that a key makes, and values for a further `ctx.gather`, which may be items or a list of them. */
// biome-ignore lint/suspicious/noConfusingVoidType: a callback may only warn
export type GatherResult = { files?: readonly GatheredFile[]; emit?: Record<string, unknown> } | undefined | void;

/** What `ctx.gather` calls with a key and its items, sorted by `from`, unless the earlier result for it still holds. */
export type GatherCallback = (key: string, items: readonly Emitted[]) => GatherResult | Promise<GatherResult>;

/** The export that a module for `ctx.gather` has. It sees its items alone, and no pages in their values. */
export type GatherFunction<Options = unknown> = (
  key: string,
  items: readonly Emitted[],
  options: Options,
  ctx: Parameters<TaskFunction>[2],
) => GatherResult | Promise<GatherResult>;

/** Makes the contents for a result with `later`. It must depend on nothing but `bytes` and `options`. */
// biome-ignore lint/suspicious/noExplicitAny: the options have whatever shape the node gave them
export type Maker = (bytes: Buffer, options: any) => Uint8Array | Promise<Uint8Array>;

/** Any function that a user gives to a node. */
// biome-ignore lint/suspicious/noExplicitAny: must fit every function
export type UserFunction = (...args: any[]) => any;

export type UserFunctions = Record<string, UserFunction>;

/** The keys of any member of a union, as `uses` is if it depends on a condition. */
type NamesIn<Uses> = Uses extends unknown ? keyof Uses & string : never;

/** A tree as a callback reads it. */
export interface TreeReader<Meta = Loose, TreeData = Loose> {
  /** Each file's text, by path. */
  readonly files: Readonly<Files>;
  /** Each file's metadata, by path. */
  readonly meta: Readonly<Record<string, Typed<Meta>>>;
  /** Tree-wide data. */
  readonly data: Readonly<Typed<TreeData>>;
  /** A copy of a file's raw contents. */
  bytes(path: string): Buffer;
  /** Whether a file is text. */
  isText(path: string): boolean;
  /** The file on disk that a file came from, relative to `cwd`; nothing if a node made it. */
  origin(path: string): string | undefined;
  /** The matching paths, sorted. Files that do not match can come and go without a rerun. */
  list(pattern: Pattern): string[];
  /** The paths of the files whose metadata has `key`, sorted. Other files can come, go and change without a rerun. */
  having(key: string): string[];
  /** The paths of the files that began as `source`, or as that path with another extension, and have moved. Sorted, and without copies. */
  startedAs(source: string): string[];
  /** The file at `path` as templates see it, if there is one. */
  page(path: string): Page | undefined;
}

/** The second argument of a node's callback. `Uses` and `Calls` are the types of the options `uses` and `calls`. */
export interface Context<Meta = Loose, TreeData = Loose, Uses = Loose, Calls extends UserFunctions = Loose>
  extends TreeReader<Meta, TreeData> {
  /** The callback's first argument. */
  readonly files: Files;
  /** Each file's metadata, to read and change. It stays with the path when contents are replaced. */
  readonly meta: Record<string, Typed<Meta>>;
  /** Tree-wide data, to read and change. */
  readonly data: Typed<TreeData>;
  /** The read-only trees named in `uses`. */
  readonly inputs: Readonly<Record<NamesIn<Uses>, TreeReader>>;
  /** The folder that relative paths start at. */
  readonly cwd: string;
  /** The absolute path of the folder in which results last, if there is one. A node may keep a folder of its own in it. */
  readonly cacheDir: string | undefined;
  /** The absolute paths of the output folder and the cache, which a node that looks at the disk must leave out. */
  readonly ownFolders: readonly string[];
  /** Aborted when the build is. */
  readonly signal: AbortSignal;
  /** Stores a file, as `files[path] = contents` does, and merges `meta` into its metadata. */
  write(path: string, contents: string | Uint8Array, meta?: MetaChange<Meta>): void;
  /** Renames a file, with its metadata and its identity. */
  move(from: string, to: string): void;
  /** Maps the matching files, remembering each result with what it read. Await it before using `files` again. */
  each(pattern: Pattern, callback: FileCallback<Meta> | FileTask): Promise<void>;
  /** Works on each key that the `each` or `gather` before it emitted, remembering each result with what it read. */
  gather(callback: GatherCallback | FileTask): Promise<void>;
  /** Work that the files of one `each` share. It is done once for each `key`, and its reads count for every file that asks. */
  memo<Value>(key: string, compute: () => Value): Value;
  /**
   * Calls a function from the option `calls`. A later build checks the answer by calling again. A function given in
   * place of a name cannot be checked, so the file that called it is worked on in every build.
   */
  call<Name extends keyof Calls & string>(name: Name, ...args: Parameters<Calls[Name]>): ReturnType<Calls[Name]>;
  call(name: UserFunction | (string extends keyof Calls ? string : never), ...args: unknown[]): Loose;
  /** Loads a package, or a module by its path from `cwd`. It and all that it imports become watched dependencies. */
  import(specifier: string): Promise<Data>;
  /** A variable of the environment. It becomes a dependency. */
  env(name: string): string | undefined;
  /** Whether a moment had come when the build began. The answer becomes a dependency, and a watcher rebuilds when it changes. */
  hasPassed(date: Date): boolean;
  /** Reports a problem. It is remembered with the result and shown again on a cache hit. */
  warn(message: string, place?: Place): void;
  /** The text of a file on disk outside the tree, or nothing if there is none. It becomes a watched dependency. */
  readFile(path: string): string | undefined;
  /** Makes a path on disk a watched dependency: a file's contents, the names in a folder, or that nothing is there. */
  dependOn(path: string): void;
  /**
   * Something that outlives one run of this node, such as a scratch folder or a compiler. `open` is called once for each
   * builder, and `close` when that closes. It must not make the result differ from that of a first run.
   */
  resource<Value>(open: () => Value, close?: (value: Value) => unknown): Value;
}

// biome-ignore lint/suspicious/noConfusingVoidType: a callback without `return` keeps its draft
export type CallbackResult = Record<string, string | Uint8Array> | undefined | void;

/** Changes `files`, or returns a new object of files. */
export type Callback<Meta = Loose, TreeData = Loose, Uses = Loose, Calls extends UserFunctions = Loose> = (
  files: Files,
  ctx: Context<Meta, TreeData, Uses, Calls>,
) => CallbackResult | Promise<CallbackResult>;
