import type { Clue } from '../disk/locate.js';
import type { Place } from '../errors/build-error.js';
import type { Attempt, Unreliable } from '../errors/unreliable.js';
import type { Data } from '../graph/context.js';
import type { Entry } from '../tree/entry.js';
import { detach } from '../tree/value.js';
import { Aspects, type Facet } from './aspects.js';
import { Originals } from './originals.js';
import { observe, Read, type ReadKind, type World } from './read.js';
import { type Readers, unionOf, withReader } from './readers.js';

/** A warning before its line has been looked up. */
export interface Note extends Clue {
  message: string;
}

/** Work that the files of a step share, with all that it read. */
export interface Memo {
  value: unknown;
  readonly reads: readonly Read[];
  readonly warnings: readonly Note[];
  readonly unplaced: readonly (readonly [message: string, place: Place])[];
  readers: Readers;
  /** The serial number of the scope that last used it. */
  user: number;
}

const NOTHING: readonly never[] = Object.freeze([]);

/** Makes the reads of one step, each once, and collects who made them. */
export class ReadPool {
  readonly nothing = new Aspects();
  readonly memos = new Map<string, Memo>();
  /** By slot, kind and subject. */
  readonly #facts: Partial<Record<ReadKind, Map<string, Read>>>[] = [];
  readonly #files: Map<Aspects, Map<Entry, Read>>[] = [];
  #credited: Read[] = [];
  #asked: Memo[] = [];

  constructor(readonly world: World) {}

  /** `value` is for a caller that has already looked. */
  fact(slot: number, kind: ReadKind, subject: string, value?: string): Read {
    this.#facts[slot] ??= {};
    const byKind = this.#facts[slot];
    byKind[kind] ??= new Map();
    const facts = byKind[kind];
    let read = facts.get(subject);
    if (!read || (value !== undefined && value !== read.value)) {
      read = new Read(slot, kind, detach(subject), value ?? observe({ slot, kind, subject }, this.world));
      facts.set(read.subject, read);
    }
    return read;
  }

  file(slot: number, entry: Entry, aspects: Aspects): Read {
    this.#files[slot] ??= new Map();
    const byAspects = this.#files[slot];
    let byEntry = byAspects.get(aspects);
    if (!byEntry) {
      byEntry = new Map();
      byAspects.set(aspects, byEntry);
    }
    let read = byEntry.get(entry);
    if (!read) {
      read = new Read(slot, 'file', entry.id, undefined, aspects, entry);
      byEntry.set(entry, read);
    }
    return read;
  }

  /** Notes that the result `number`, the highest so far, made these reads and used these memos. */
  credit(number: number, reads: readonly Read[], memos: readonly Memo[] = NOTHING): void {
    for (const read of reads) {
      if (read.readers.length === 0) this.#credited.push(read);
      read.readers = withReader(read.readers, number);
    }
    for (const memo of memos) {
      if (memo.readers.length === 0) this.#asked.push(memo);
      memo.readers = withReader(memo.readers, number);
    }
  }

  /** Every read that a result made, with its readers. To be called once, at the end of the step. */
  finish(): Read[] {
    for (const { reads, readers } of this.#asked) {
      for (const read of reads) {
        if (read.readers.length === 0) this.#credited.push(read);
        read.readers = read.readers.length === 0 ? readers : unionOf(read.readers, readers);
      }
    }
    return this.#credited;
  }

  /** Forgets all readers, for a worker that has sent them off and goes on. */
  reset(): void {
    for (const read of this.#credited) read.readers = NOTHING;
    for (const memo of this.#asked) memo.readers = NOTHING;
    [this.#credited, this.#asked] = [[], []];
  }
}

/** Whose reads a scope collects: the callback around its calls of `each`, one file or key in such a call, or a memo. */
export type ScopeKind = 'code' | 'item' | 'memo';

let scopes = 0;

/** Collects what is read and warned of. */
export class Scope implements Attempt {
  interrupted: Unreliable | undefined;
  onRead: Attempt['onRead'];
  /** How long the callback took. */
  ms = 0;
  warnings: readonly Note[] = NOTHING;
  /** A memo's warnings that name no file, and so are about each file that asks for it. */
  unplaced: [message: string, place: Place][] | undefined;
  /** This and `#facts` may have an item twice, as a set for each file would cost more than it saves. */
  memos: Memo[] | undefined;
  /** The view of the metadata of `file`, once that has been handed out. */
  ownMeta: Data | undefined;
  /** The slots whose list of all paths has been read. Asking for a path then tells nothing new. */
  listed: Set<number> | undefined;
  /** What was read of `file`. Many callbacks read nothing else, and no other file shares this read. */
  #own: Aspects | undefined;
  #touched: Map<Entry, Aspects>[] | undefined;
  #facts: Read[] | undefined;
  readonly #serial = ++scopes;
  #handedOut: Map<unknown, unknown> | undefined;

  constructor(
    readonly pool: ReadPool,
    readonly kind: ScopeKind = 'code',
    readonly originals = new Originals(),
    readonly file: Entry | undefined = undefined,
  ) {}

  /** The objects that have been handed out, by what they stand for, so that asking twice gives the same one. */
  get handedOut(): Map<unknown, unknown> {
    this.#handedOut ??= new Map();
    return this.#handedOut;
  }

  warn(note: Note): void {
    if (this.warnings === NOTHING) this.warnings = [];
    (this.warnings as Note[]).push(note);
  }

  add(read: Read): void {
    if (read.user === this.#serial) return;
    read.user = this.#serial;
    this.#facts ??= [];
    this.#facts.push(read);
  }

  /** Gives whether its warnings are still to be given here. */
  use(memo: Memo): boolean {
    if (memo.user === this.#serial) return false;
    memo.user = this.#serial;
    this.memos ??= [];
    const warns = memo.warnings.length + memo.unplaced.length > 0 && !this.memos.includes(memo);
    this.memos.push(memo);
    return warns;
  }

  fact(slot: number, kind: ReadKind, subject: string, value?: string): void {
    this.add(this.pool.fact(slot, kind, subject, value));
  }

  /** Records a read of a facet or of a metadata key; with neither, only that the file exists. */
  touch(slot: number, entry: Entry, facet?: Facet, key?: string): void {
    const isOwn = entry === this.file && slot === 0;
    const before = isOwn ? this.#own : this.#touched?.[slot]?.get(entry);
    let after = before ?? this.pool.nothing;
    if (facet !== undefined) after = after.withFacet(facet);
    else if (key !== undefined) after = after.withKey(key);
    if (isOwn) this.#own = after;
    else if (after !== before) {
      this.#touched ??= [];
      this.#touched[slot] = (this.#touched[slot] ?? new Map()).set(entry, after);
    }
  }

  get ownAspects(): Aspects {
    return this.#own ?? this.pool.nothing;
  }

  ownRead(): Read | undefined {
    const { file } = this;
    return file && new Read(0, 'file', file.id, undefined, this.ownAspects, file);
  }

  /** The files of a tree that it has looked at, but for its own. */
  touched(slot: number): Iterable<Entry> {
    return this.#touched?.[slot]?.keys() ?? NOTHING;
  }

  forgetFiles(): void {
    this.#touched = undefined;
  }

  /** All its reads but that of its own file, and those of its memos. */
  reads(): Read[] {
    const reads = this.#facts ? [...this.#facts] : [];
    this.#touched?.forEach((touched, slot) => {
      touched.forEach((aspects, entry) => {
        // Code has one result, so there is nobody to share a read with.
        if (this.kind === 'code') reads.push(new Read(slot, 'file', entry.id, undefined, aspects, entry));
        else reads.push(this.pool.file(slot, entry, aspects));
      });
    });
    return reads;
  }

  toMemo(value: unknown): Memo {
    const { memos, warnings, unplaced = NOTHING } = this;
    const own = this.reads();
    const reads = memos ? [...new Set(own.concat(memos.flatMap((inner) => inner.reads)))] : own.slice();
    return { value, reads, warnings, unplaced, readers: NOTHING, user: 0 };
  }
}
