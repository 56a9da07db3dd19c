import type { Content } from '../tree/content.js';
import type { Delta } from '../tree/delta.js';
import { isPlainObject } from '../tree/fields.js';
import { matcher } from '../tree/glob.js';
import { stemOf } from '../tree/path.js';
import type { Codec, Opened, Writer } from '../tree/stored.js';
import { Table, type TableJson } from '../tree/table.js';
import type { Tree } from '../tree/tree.js';
import { survey } from '../tree/value.js';
import { Aspects } from './aspects.js';
import { isStillHaving } from './having.js';
import { dataAt, Read, type ReadKind, type World } from './read.js';
import { numbersIn, type Readers, unionOf, withReader, withReaders } from './readers.js';

/** A row's key is the kind's letter, the slot, a space and the subject. Each of its reads has other aspects or saw another value. */
type ReadJson = [value: string, readers: readonly number[], aspects?: number, texts?: number[]];

const LETTERS: Record<ReadKind, string> = {
  file: 'f',
  id: 'i',
  path: 'p',
  stem: 's',
  list: 'l',
  having: 'h',
  data: 'd',
  keys: 'k',
  disk: 'o',
  env: 'e',
  clock: 't',
  call: 'c',
};
const KINDS = new Map(Object.entries(LETTERS).map(([kind, letter]) => [letter, kind as ReadKind]));

const keyOf = (kind: ReadKind, slot: number, subject: string): string => `${LETTERS[kind]}${slot} ${subject}`;

export const keyOfRead = ({ kind, slot, subject }: Read): string => keyOf(kind, slot, subject);

export const READS: Codec<readonly Read[], ReadJson[]> = {
  write: (reads, writer) =>
    reads.map(({ value, readers, aspects, texts }) => {
      if (texts) return [value, readers, -1, texts.map((text) => writer.ref(text))];
      return aspects ? [value, readers, writer.word(aspects.name)] : [value, readers];
    }),
  read(json, { words, refs }, key) {
    const space = key.indexOf(' ');
    const [kind, slot, subject] = [KINDS.get(key[0] as string), Number(key.slice(1, space)), key.slice(space + 1)];
    return json.map((row) => {
      const aspects = kind === 'file' ? Aspects.named(words[row[2] as number] as string) : undefined;
      const read = new Read(slot, kind as ReadKind, subject, row[0], aspects);
      read.readers = row[1];
      read.texts = row[3]?.map((place) => refs[place] as Content);
      return read;
    });
  },
};

type Rows = Table<readonly Read[]>;
export type ReadIndexJson = [ofFiles: TableJson, ofTrees: TableJson, ofOutside: TableJson];

let indexes = 0;

/** Leads from a change to the reads that it may concern, and so to the results that made them. */
export class ReadIndex {
  readonly #serial = ++indexes;

  constructor(
    /** Of one identity or path: looked up by what has changed. */
    private readonly ofFiles: Rows = new Table(READS),
    /** Of listings and data: gone through when a file moves or data changes. */
    private readonly ofTrees: Rows = new Table(READS),
    /** Of what is no part of the graph, or may change with any file: gone through in every build. */
    private readonly ofOutside: Rows = new Table(READS),
  ) {}

  static read(json: ReadIndexJson, from: Opened): ReadIndex {
    return new ReadIndex(...json.map((table) => Table.read(READS, table, from)));
  }

  write(writer: Writer): ReadIndexJson {
    return this.#tables.map((table) => table.write(writer)) as ReadIndexJson;
  }

  fork(): ReadIndex {
    return new ReadIndex(...this.#tables.map((table) => table.fork()));
  }

  load(): void {
    for (const table of this.#tables) table.load();
  }

  all(): Read[] {
    const all: Read[] = [];
    for (const table of this.#tables) table.forEach((reads) => void all.push(...reads));
    return all;
  }

  ofDisk(): Read[] {
    return this.ofOutside.keysStartingWith(LETTERS.disk).flatMap((key) => this.ofOutside.get(key) ?? []);
  }

  ofFile(slot: number, subject: string, kind: 'file' | 'stem' = 'file'): readonly Read[] {
    return this.ofFiles.size === 0 ? [] : (this.ofFiles.get(keyOf(kind, slot, subject)) ?? []);
  }

  /** The reads of each file of a tree, in the order of their identities. */
  *ofEachFile(slot: number): Generator<readonly Read[]> {
    for (const [, reads] of this.ofFiles.sorted(keyOf('file', slot, ''))) yield reads;
  }

  /** The listings of a tree, by pattern or by key, or the reads of its data. */
  ofTree(slot: number, kind: 'list' | 'having' | 'data'): Read[] {
    const table = this.#tableOf({ kind });
    return table.keysStartingWith(keyOf(kind, slot, '')).flatMap((key) => table.get(key) ?? []);
  }

  /**
   * Adds a read with its readers. Every read here holds, so two of the same aspects of a file have seen the same. A read
   * that a worker has sent comes with its key, and again in each later batch, so its readers are added to in place.
   */
  add(read: Read, sentKey?: string): void {
    const [table, key] = [this.#tableOf(read), sentKey ?? keyOfRead(read)];
    const reads = table.get(key);
    const at = reads?.findIndex((other) =>
      read.aspects ? other.aspects?.name === read.aspects.name : other.value === read.value,
    );
    const twin = reads?.[at as number];
    if (twin?.index === this.#serial) {
      twin.readers = withReaders(twin.readers, read.readers);
      return;
    }
    const added = twin ? twin.by(unionOf(twin.readers, read.readers)) : read;
    if (sentKey !== undefined) added.index = this.#serial;
    table.set(key, twin ? reads.with(at as number, added) : reads ? [...reads, added] : [added]);
  }

  remove(read: Read): void {
    this.#replace(read, undefined);
  }

  /** The reads that no longer hold in `world`, whose trees differ by `deltas` from those that were read. */
  stale(world: World, deltas: readonly (Delta | undefined)[], isLive: (read: Read) => boolean): Read[] {
    const stale: Read[] = [];
    const check = (reads: readonly Read[] | undefined): void => {
      for (const read of reads ?? []) if (!read.holds(world)) stale.push(read);
    };
    const holds = (read: Read): boolean => {
      const delta = read.kind === 'having' && deltas[read.slot];
      if (!delta) return read.holds(world);
      return isStillHaving(read.texts?.[0] as Content, read.subject, world.trees[read.slot] as Tree, delta);
    };
    // A file that no result reads any more is not to be watched, nor a function called for it.
    this.ofOutside.forEach((reads) => {
      for (const read of reads) if (!isLive(read) || !holds(read)) stale.push(read);
    });
    deltas.forEach((delta, slot) => {
      if (delta?.isEmpty) return;
      const checkAll = (table: Rows, test: (read: Read) => boolean): void =>
        table.forEach((reads) => {
          if (reads[0]?.slot === slot && test(reads[0])) check(reads);
        });
      if (!delta) {
        for (const table of [this.ofFiles, this.ofTrees]) checkAll(table, () => true);
        return;
      }
      const paths = [...delta.movedPaths()];
      if (this.ofFiles.size > 0) {
        for (const id of delta.ids) check(this.ofFiles.get(keyOf('file', slot, id)));
        for (const id of delta.moves.keys()) {
          check(this.ofFiles.get(keyOf('id', slot, id)));
          // A file that has gone is noticed by the read of that file.
          const source = world.trees[slot]?.own(id)?.source;
          if (source !== undefined) check(this.ofFiles.get(keyOf('stem', slot, stemOf(source))));
        }
        for (const path of paths) check(this.ofFiles.get(keyOf('path', slot, path)));
      }
      if (delta.data || paths.length > 0)
        checkAll(this.ofTrees, (read) => concerns(delta, paths, read, world.trees[slot] as Tree));
    });
    return stale;
  }

  /** Forgets the readers that are no more, and the reads that only those made. */
  sweep(lives: (number: number) => boolean): void {
    for (const read of this.all()) {
      let readers: Readers = [];
      for (const number of numbersIn(read.readers)) if (lives(number)) readers = withReader(readers, number);
      if (String(readers) !== String(read.readers))
        this.#replace(read, readers.length > 0 ? read.by(readers) : undefined);
    }
  }

  get #tables(): Rows[] {
    return [this.ofFiles, this.ofTrees, this.ofOutside];
  }

  #tableOf({ kind }: Pick<Read, 'kind'>): Rows {
    if (kind === 'file' || kind === 'id' || kind === 'path' || kind === 'stem') return this.ofFiles;
    return kind === 'list' || kind === 'data' || kind === 'keys' ? this.ofTrees : this.ofOutside;
  }

  #replace(read: Read, by: Read | undefined): void {
    const [table, key] = [this.#tableOf(read), keyOfRead(read)];
    const reads = (table.get(key) ?? []).flatMap((other) => (other === read ? (by ?? []) : other));
    if (reads.length > 0) table.set(key, reads);
    else table.delete(key);
  }
}

/** Whether a listing or a place in data may have changed. `paths` are those where a file came or went. */
function concerns(delta: Delta, paths: readonly string[], { kind, subject }: Read, tree: Tree): boolean {
  if (kind === 'list') return paths.some(matcher(JSON.parse(subject)));
  if (delta.data) return true;
  const value = dataAt(tree, subject);
  const { ids } = survey(isPlainObject(value) ? undefined : value);
  return ids.size > 0 && [...delta.moves.keys()].some((id) => ids.has(id));
}
