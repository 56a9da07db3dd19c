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

/** A row has the reads of one subject. Each has other aspects or saw another value. */
type ReadJson = [value: string, readers: readonly number[], aspects?: number, texts?: number[]];

export function writeRead({ value, readers, aspects, texts }: Read, writer: Writer): ReadJson {
  if (texts) return [value, readers, -1, texts.map((text) => writer.ref(text))];
  return aspects ? [value, readers, writer.word(aspects.name)] : [value, readers];
}

export function readRead(slot: number, kind: ReadKind, subject: string, json: ReadJson, from: Opened): Read {
  const aspects = kind === 'file' ? Aspects.named(from.words[json[2] as number] as string) : undefined;
  const read = new Read(slot, kind, subject, json[0], aspects);
  read.readers = json[1];
  read.texts = json[3]?.map((place) => from.refs[place] as Content);
  return read;
}

const codecOf = (slot: number, kind: ReadKind): Codec<readonly Read[], ReadJson[]> => ({
  write: (reads, writer) => reads.map((read) => writeRead(read, writer)),
  read: (json, from, subject) => json.map((row) => readRead(slot, kind, subject, row, from)),
});

/** What is no part of the graph, or may change with any file. These are gone through in every build. */
const ALWAYS: readonly ReadKind[] = ['disk', 'env', 'clock', 'call', 'having'];
/** These are looked up by what has changed. */
const OF_FILES: readonly ReadKind[] = ['file', 'id', 'stem', 'path'];
/** These are gone through when a file moves or data changes. */
const OF_TREES: readonly ReadKind[] = ['list', 'data', 'keys'];

type Rows = Table<readonly Read[]>;
type Part<Value> = [slot: number, kind: ReadKind, Value];
export type ReadIndexJson = Part<TableJson>[];

let indexes = 0;

/** Leads from a change to the reads that it may concern, and so to the results that made them. */
export class ReadIndex {
  readonly #serial = ++indexes;

  /** It has a table for each tree and kind of read. */
  constructor(private readonly parts: Part<Rows>[] = []) {}

  static read(json: ReadIndexJson, from: Opened): ReadIndex {
    return new ReadIndex(json.map(([slot, kind, rows]) => [slot, kind, Table.read(codecOf(slot, kind), rows, from)]));
  }

  write(writer: Writer): ReadIndexJson {
    return this.parts.map(([slot, kind, rows]) => [slot, kind, rows.write(writer)]);
  }

  fork(): ReadIndex {
    return new ReadIndex(this.parts.map(([slot, kind, rows]) => [slot, kind, rows.fork()]));
  }

  get tables(): Rows[] {
    return this.parts.map(([, , rows]) => rows);
  }

  all(): Read[] {
    return this.parts.flatMap(([slot, kind]) => this.ofKind(slot, kind));
  }

  ofKind(slot: number, kind: ReadKind): Read[] {
    const all: Read[] = [];
    this.#rowsOf(slot, kind)?.forEach((reads) => void all.push(...reads));
    return all;
  }

  of(slot: number, kind: ReadKind, subject: string): readonly Read[] {
    return this.#rowsOf(slot, kind)?.get(subject) ?? [];
  }

  /** The reads of each file of a tree, in the order of their identities. */
  *ofEachFile(slot: number): Generator<readonly Read[]> {
    for (const [, reads] of this.#rowsOf(slot, 'file')?.sorted() ?? []) yield reads;
  }

  /**
   * Adds a read with its readers. Every read here holds, so two of the same aspects of a file have seen the same. A worker
   * sends a read again with each later batch, so the readers of one that `isSent` are added to in place.
   */
  add(read: Read, isSent = false): void {
    const { slot, kind, subject, aspects } = read;
    let table = this.#rowsOf(slot, kind);
    if (!table) {
      table = new Table(codecOf(slot, kind));
      this.parts.push([slot, kind, table]);
    }
    const reads = table.get(subject);
    const at = reads?.findIndex((other) =>
      aspects ? other.aspects?.name === aspects.name : other.value === read.value,
    );
    const twin = reads?.[at as number];
    if (twin?.index === this.#serial) {
      twin.readers = withReaders(twin.readers, read.readers);
      return;
    }
    const added = twin ? twin.by(unionOf(twin.readers, read.readers)) : read;
    if (isSent) added.index = this.#serial;
    table.set(subject, twin ? reads.with(at as number, added) : reads ? reads.concat(added) : [added]);
  }

  remove(read: Read): void {
    this.#replace(read, undefined);
  }

  /** The reads that no longer hold in `world`, whose trees differ by `deltas` from those that were read. */
  stale(world: World, deltas: readonly (Delta | undefined)[], isLive: (read: Read) => boolean): Read[] {
    const stale: Read[] = [];
    const holds = (read: Read): boolean => {
      const delta = read.kind === 'having' && deltas[read.slot];
      if (!delta) return read.holds(world);
      return isStillHaving(read.texts?.[0] as Content, read.subject, world.trees[read.slot] as Tree, delta);
    };
    // A file that no result reads any more is not to be watched, nor a function called for it.
    for (const [slot, kind] of this.parts) {
      if (!ALWAYS.includes(kind)) continue;
      for (const read of this.ofKind(slot, kind)) if (!isLive(read) || !holds(read)) stale.push(read);
    }
    deltas.forEach((delta, slot) => {
      if (delta?.isEmpty) return;
      for (const read of this.#reachedBy(delta, slot, world.trees[slot] as Tree)) if (!holds(read)) stale.push(read);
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

  #reachedBy(delta: Delta | undefined, slot: number, tree: Tree): Read[] {
    if (!delta) return [...OF_FILES, ...OF_TREES].flatMap((kind) => this.ofKind(slot, kind));
    const reached: Read[] = [];
    const lookUp = (kind: ReadKind, subjects: () => Iterable<string>): void => {
      const rows = this.#rowsOf(slot, kind);
      for (const subject of rows?.size ? subjects() : []) reached.push(...(rows?.get(subject) ?? []));
    };
    const paths = [...delta.movedPaths()];
    lookUp('file', () => delta.ids);
    lookUp('id', () => delta.moves.keys());
    // A file that has gone is noticed by the read of that file.
    lookUp('stem', () => [...delta.moves.keys()].flatMap((id) => tree.own(id)?.source ?? []).map(stemOf));
    lookUp('path', () => paths);
    const ofTrees = delta.data || paths.length > 0 ? OF_TREES.flatMap((kind) => this.ofKind(slot, kind)) : [];
    return reached.concat(ofTrees.filter((read) => concerns(delta, paths, read, tree)));
  }

  #rowsOf(slot: number, kind: ReadKind): Rows | undefined {
    for (const part of this.parts) if (part[1] === kind && part[0] === slot) return part[2];
    return undefined;
  }

  #replace(read: Read, by: Read | undefined): void {
    const table = this.#rowsOf(read.slot, read.kind) as Rows;
    const reads = (table.get(read.subject) ?? []).flatMap((other) => (other === read ? (by ?? []) : other));
    if (reads.length > 0) table.set(read.subject, reads);
    else table.delete(read.subject);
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
