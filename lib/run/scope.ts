import type { Entry } from '../tree/entry.js';
import { Aspects, type Facet } from './aspects.js';
import { Originals } from './originals.js';
import { observe, Read, type ReadKind, type World } from './read.js';
import type { Note } from './step.js';

/** Makes the reads of one step, each once. */
export class ReadPool {
  readonly nothing = new Aspects();
  #facts = new Map<string, Read>();
  #files: Map<Aspects, Map<Entry, Read>>[] = [];

  constructor(readonly world: World) {}

  /** `value` is for a caller that has already looked. */
  fact(slot: number, kind: ReadKind, subject: string, value?: string): Read {
    const key = `${slot}${kind}${subject}`;
    let read = this.#facts.get(key);
    if (!read || (value !== undefined && value !== read.value)) {
      read = new Read(slot, kind, subject, value ?? observe({ slot, kind, subject }, this.world));
      this.#facts.set(key, read);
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
}

/** Collects what is read and warned of: for one file of an `each`, or for the stretch of a callback around it. */
export class Scope {
  readonly warnings: Note[] = [];
  /** Whether the list of all paths has been read, by slot. Asking for a path then tells nothing new. */
  readonly listed: boolean[] = [];
  /** What was read of `file`. Many callbacks read nothing else, and no other file shares this read. */
  #own: Aspects | undefined;
  #touched: Map<Entry, Aspects>[] = [];
  #facts: Set<Read> | undefined;

  constructor(
    readonly pool: ReadPool,
    readonly originals = new Originals(),
    readonly file: Entry | undefined = undefined,
  ) {}

  add(read: Read): void {
    this.#facts ??= new Set();
    this.#facts.add(read);
  }

  fact(slot: number, kind: ReadKind, subject: string, value?: string): void {
    this.add(this.pool.fact(slot, kind, subject, value));
  }

  /** Records a read of a facet or of a metadata key; with neither, only that the file exists. */
  touch(slot: number, entry: Entry, facet?: Facet, key?: string): void {
    const isOwn = entry === this.file && slot === 0;
    const before = isOwn ? this.#own : this.#touched[slot]?.get(entry);
    let after = before ?? this.pool.nothing;
    if (facet !== undefined) after = after.withFacet(facet);
    else if (key !== undefined) after = after.withKey(key);
    if (isOwn) this.#own = after;
    else if (after !== before) this.#touched[slot] = (this.#touched[slot] ?? new Map()).set(entry, after);
  }

  reads(): Read[] {
    const { file } = this;
    const reads = file && this.#own ? [new Read(0, 'file', file.id, undefined, this.#own, file)] : [];
    this.#touched.forEach((touched, slot) => {
      for (const [entry, aspects] of touched) reads.push(this.pool.file(slot, entry, aspects));
    });
    // `concat` also drops the spare room of a grown array, which adds up over all files.
    return reads.concat(this.#facts ? [...this.#facts] : []);
  }
}
