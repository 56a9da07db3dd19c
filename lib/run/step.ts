/** What a node's callback did, in a form that can be checked, brought up to date in part, and stored. */
import type { Pattern } from '../tree/glob.js';
import { Patch, type PatchJson } from '../tree/patch.js';
import type { Codec, Opened, Writer } from '../tree/stored.js';
import { plainRows, Table, type TableJson } from '../tree/table.js';
import { Aspects } from './aspects.js';
import { EMISSION } from './emissions.js';
import { Read } from './read.js';
import { ReadIndex, type ReadIndexJson } from './read-index.js';
import { includes, numbersIn } from './readers.js';
import type { Note } from './scope.js';
import type { Summary } from './summary.js';

export const NONE: readonly never[] = Object.freeze([]);

/** What is known of one call of a callback, besides what it did to the tree. */
export interface Result {
  /** For a file: what was read of that file. */
  readonly own: Read | undefined;
  /** Stands for it in the index of reads; -1 if it read nothing else. */
  readonly number: number;
  /** Why it was last worked on, in words. */
  readonly cause: string;
  /** What it adds to the step's summary. */
  readonly facts: string;
  /** The keys that it emitted, each with a digest of the value. */
  readonly emits: readonly (readonly [key: string, digest: string])[];
  /** The identities of the files that it made. */
  readonly created: readonly string[];
}

type ResultJson = [
  aspects: number,
  value: string,
  number: number,
  cause: number,
  facts: number,
  Result['emits']?,
  Result['created']?,
];

const RESULT: Codec<Result, ResultJson> = {
  write({ own, number, cause, facts, emits, created }, writer) {
    const json: ResultJson = [
      own?.aspects ? writer.word(own.aspects.name) : -1,
      own?.value ?? '',
      number,
      writer.word(cause),
      writer.word(facts),
    ];
    if (emits.length + created.length > 0) json.push(emits, created);
    return json;
  },
  read: (json, { words }, id) => ({
    own: json[0] < 0 ? undefined : new Read(0, 'file', id, json[1], Aspects.named(words[json[0]] as string)),
    number: json[2],
    cause: words[json[3]] as string,
    facts: words[json[4]] as string,
    emits: json[5] ?? NONE,
    created: json[6] ?? NONE,
  }),
};

const [NAMES, NOTES] = [plainRows<string>(), plainRows<readonly Note[]>()];

/** A call of `each` or `gather`, or the code before, between or after such calls. */
export type StepKind = 'each' | 'gather' | 'code';

/** Code is called once, so its step has one result, under this key. */
export const WHOLE = '';

export interface StepHead {
  readonly kind: StepKind;
  /** A hash of all that its results depend on together. */
  readonly context: string;
  /** For `each`: which files it works on. */
  readonly pattern?: Pattern;
  /** Whether its callback wrote to a variable outside itself, so that no result holds without all the others. */
  isWhole?: boolean;
  /** The next number for a result, and how many numbers in the index stand for none any more. */
  next: number;
  dead: number;
  /** The numbers that its last update gave up, if those were few. */
  retired?: number[];
  /** For code: how many files it read, changed or made. */
  files: number;
  /** For code that changes data: the keys at the top that it changes something at or below. */
  dataKeys?: string[];
  /** False if it holds a function or an instance, which no other process could get back. */
  portable: boolean;
  summary: Summary;
}

export type StepJson = [StepHead, PatchJson, ReadIndexJson, ...tables: TableJson[]];

/** Numbers as keys that sort as numbers do. */
export const keyOfNumber = (number: number): string => number.toString(36).padStart(6, '0');

export class Step {
  constructor(
    readonly head: StepHead,
    readonly patch = new Patch(),
    readonly reads = new ReadIndex(),
    /** By the identity of the file, or by the key that was gathered. So are the warnings. */
    readonly results = new Table(RESULT),
    readonly warnings = new Table(NOTES),
    /** The key of each result that has a number. */
    readonly numbered = new Table(NAMES),
    /** By the emitted key as JSON, followed by the key of the result. */
    readonly emitted = new Table(EMISSION),
    /** For a lazy step: the files that it has yet to work on, each with the reason. */
    readonly pending = new Table(NAMES),
  ) {}

  static read([head, patch, reads, ...tables]: StepJson, from: Opened): Step {
    const [results, warnings, numbered, emitted, pending] = tables as [
      TableJson,
      TableJson,
      TableJson,
      TableJson,
      TableJson,
    ];
    return new Step(
      head,
      Patch.read(patch, from),
      ReadIndex.read(reads, from),
      Table.read(RESULT, results, from),
      Table.read(NOTES, warnings, from),
      Table.read(NAMES, numbered, from),
      Table.read(EMISSION, emitted, from),
      Table.read(NAMES, pending, from),
    );
  }

  write(writer: Writer): StepJson {
    const tables = [this.results, this.warnings, this.numbered, this.emitted, this.pending].map((table) =>
      table.write(writer),
    );
    return [this.head, this.patch.write(writer), this.reads.write(writer), ...tables];
  }

  /** Loads all that is still in the cache. */
  load(): void {
    for (const part of [this.patch, this.warnings, this.pending, ...this.#records]) part.load();
  }

  /** Turns what only a later build needs into the form of the cache, which takes less memory. */
  seal(): void {
    for (const table of this.#records) table.seal();
  }

  get #records(): Pick<Table<unknown>, 'load' | 'seal'>[] {
    return [...this.reads.tables, this.results, this.numbered, this.emitted];
  }

  /** Files are redone in any order, so their warnings are sorted. */
  notes(): Note[] {
    const { warnings } = this;
    return warnings
      .keys()
      .sort()
      .flatMap((key) => warnings.get(key) ?? []);
  }

  /** The keys of the results that made a read of the index. */
  keysOf({ readers }: Read): string[] {
    return [...numbersIn(readers)].flatMap((number) => this.numbered.get(keyOfNumber(number)) ?? []);
  }

  /** Whether a result that made a read of the index is still there. */
  isLive({ readers }: Read): boolean {
    for (const number of numbersIn(readers)) if (this.numbered.get(keyOfNumber(number)) !== undefined) return true;
    return false;
  }

  /** The files of a tree that its results read besides their own, in order. */
  *filesRead(slot: number): Generator<string> {
    for (const reads of this.reads.ofEachFile(slot))
      if (reads.some((read) => this.isLive(read))) yield (reads[0] as Read).subject;
  }

  /** All that one result read. This goes through the whole index, so it is for explaining and not for building. */
  readsOf(key: string): Read[] {
    const result = this.results.get(key);
    const shared = result ? this.reads.all().filter(({ readers }) => includes(readers, result.number)) : [];
    return result?.own ? [result.own, ...shared] : shared;
  }
}
