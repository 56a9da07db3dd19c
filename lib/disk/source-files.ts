import { basename, sep } from 'node:path';
import { Content } from '../tree/content.js';
import { byPath, type Entry, makeEntry } from '../tree/entry.js';
import { EXECUTABLE, Meta } from '../tree/meta.js';
import { type Codec, Stored } from '../tree/stored.js';
import { Table, type TableJson } from '../tree/table.js';
import { NO_DATA, type Origin, pathsWithStem } from '../tree/tree.js';
import { SourceFile } from './source-file.js';
import type { Stamp } from './stamp.js';

/** What is known of a file on disk. */
export interface Known {
  readonly stamp: Stamp;
  /** Contents that are in memory are hashed only when somebody asks. */
  readonly content: Pick<Content, 'hash' | 'size' | 'isText'>;
  readonly isExecutable: boolean;
  /** Made when asked for, since a rebuild needs few. */
  entry: Entry | undefined;
}

type KnownJson = [...stamp: Stamp, hash: string, size: number, isText: 0 | 1, isExecutable: 0 | 1];

const KNOWN: Codec<Known, KnownJson> = {
  write: ({ stamp, content: { hash, size, isText }, isExecutable }) => [
    ...stamp,
    hash,
    size,
    isText ? 1 : 0,
    isExecutable ? 1 : 0,
  ],
  read: (row) => ({
    stamp: [row[0], row[1], row[2], row[3]],
    content: { hash: row[4], size: row[5], isText: row[6] === 1 },
    isExecutable: row[7] === 1,
    entry: undefined,
  }),
};

const RUNS = Meta.empty.with(Meta.of({ [EXECUTABLE]: true }));

/** The files of one source as one scan found them. */
export class SourceFiles implements Origin {
  #stored: Stored | undefined;

  /** `name` is the path of `root` from `cwd`. With `isFile`, that is the source's only file. */
  constructor(
    private readonly root: string,
    private readonly name: string,
    readonly isFile: boolean,
    readonly byPath = new Table(KNOWN),
  ) {}

  static read(root: string, name: string, stored: Stored): SourceFiles {
    const opened = stored.open();
    const [isFile, table] = opened.json as [boolean, TableJson];
    const files = new SourceFiles(root, name, isFile, Table.read(KNOWN, table, opened));
    files.#stored = stored;
    return files;
  }

  get stored(): Stored {
    this.#stored ??= Stored.of((writer) => [this.isFile, this.byPath.write(writer)]);
    return this.#stored;
  }

  fork(): SourceFiles {
    return new SourceFiles(this.root, this.name, this.isFile, this.byPath.fork());
  }

  /** A file's identity is its path from `cwd`. */
  idOf(path: string): string {
    return this.isFile ? this.name : this.name === '' ? path : `${this.name}/${path}`;
  }

  entryOf(path: string, content: Content, isExecutable: boolean): Entry {
    const id = this.idOf(path);
    return makeEntry({ id, source: path, origin: id }, path, content, isExecutable ? RUNS : undefined);
  }

  get size(): number {
    return this.byPath.size;
  }

  at(path: string): Entry | undefined {
    const known = this.byPath.get(path);
    return known && this.#entry(known, path);
  }

  own(id: string): Entry | undefined {
    const entry = this.at(this.isFile ? basename(this.root) : id.slice(this.idOf('').length));
    return entry?.id === id ? entry : undefined;
  }

  from(stem: string): Entry[] {
    return pathsWithStem(this.byPath, stem).map((path) => this.at(path) as Entry);
  }

  all(): ReturnType<Origin['all']> {
    const entries: Entry[] = [];
    this.byPath.forEach((known, path) => void entries.push(this.#entry(known, path)));
    return { entries: entries.sort(byPath) };
  }

  data(): typeof NO_DATA {
    return NO_DATA;
  }

  #entry(known: Known, path: string): Entry {
    if (!known.entry) {
      const { hash, size, isText } = known.content;
      const backing = new SourceFile(this.isFile ? this.root : this.root + sep + path);
      known.entry = this.entryOf(path, Content.fromBacking(backing, hash, size, isText), known.isExecutable);
    }
    return known.entry;
  }
}
