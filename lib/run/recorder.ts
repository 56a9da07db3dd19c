/** Where the results of a step go: into its record on the main thread, or into a batch that a worker sends there. */
import type { SentJson } from '../threads/transfer.js';
import { receiveJson, sendJson } from '../threads/transfer.js';
import type { Edit, Entry } from '../tree/entry.js';
import { CREATED, EDITED, Edited } from '../tree/patch.js';
import { Aspects } from './aspects.js';
import { EMISSION, type Emits } from './emissions.js';
import { Read, type ReadKind, type World } from './read.js';
import { readRead, writeRead } from './read-index.js';
import type { Note, ReadPool, Scope } from './scope.js';

/** What one call of a callback gave. */
export interface Outcome {
  /** For a file of an `each`. */
  edits?: readonly Edit[];
  created?: readonly Entry[];
  emits?: Emits | undefined;
}

/** What one call of a callback read and warned of. */
export interface Trace {
  /** For a file: what was read of that file. */
  own: Read | undefined;
  /** Stands for it among the readers of all else that it read; -1 if there is nothing else. */
  number: number;
  warnings: readonly Note[];
  ms: number;
}

export interface Recorder {
  /** Whether the result for a file's identity, or for a key, is yet to be given. */
  wants(key: string): boolean;
  /** Gives the first of `count` numbers for results. */
  reserve(count: number): number;
  put(key: string, trace: Trace, outcome: Outcome): void;
}

export interface StepRecorder extends Recorder {
  addRead(read: Read, isSent: boolean): void;
}

/** Records a result that was made on this thread. */
export function record(recorder: Recorder, key: string, scope: Scope, outcome: Outcome, reads = scope.reads()): void {
  const number = reads.length > 0 || scope.memos ? recorder.reserve(1) : -1;
  if (number >= 0) scope.pool.credit(number, reads, scope.memos);
  recorder.put(key, { own: scope.ownRead(), number, warnings: scope.warnings, ms: scope.ms }, outcome);
}

type ResultJson = [
  key: string,
  aspects: number,
  value: string,
  number: number,
  warnings: Note[],
  ms: number,
  edits: never,
  created: never[],
  emits: never[],
];
type BatchJson = [numbers: number, results: ResultJson[], reads: [slot: number, ReadKind, subject: string, never][]];

/** The results that a worker has made of one step since it last sent any. */
export class Batch implements Recorder {
  #results: [string, Trace, Outcome][] = [];
  #numbers = 0;

  wants(): boolean {
    return true;
  }

  reserve(count: number): number {
    this.#numbers += count;
    return this.#numbers - count;
  }

  put(key: string, trace: Trace, outcome: Outcome): void {
    this.#results.push([key, trace, outcome]);
  }

  /** `pool` has the reads of the results. */
  send(pool: ReadPool | undefined): SentJson {
    const sent = sendJson((writer) => [
      this.#numbers,
      this.#results.map(([key, { own, number, warnings, ms }, { edits, created = [], emits = [] }]) => [
        key,
        own?.aspects ? writer.word(own.aspects.name) : -1,
        own?.value,
        number,
        warnings,
        ms,
        edits && EDITED.write(new Edited(edits), writer),
        created.map((entry) => CREATED.write(entry, writer)),
        emits.map(([from, payload]) => EMISSION.write({ from, payload }, writer)),
      ]),
      (pool?.finish() ?? []).map((read) => [read.slot, read.kind, read.subject, writeRead(read, writer)]),
    ]);
    pool?.reset();
    [this.#results, this.#numbers] = [[], 0];
    return sent;
  }
}

/** A batch that has come from a worker. */
export class Received {
  readonly #numbers: number;
  readonly #reads: Read[];
  readonly #results: [key: string, Trace, Outcome][];

  constructor(sent: SentJson) {
    const from = receiveJson(sent);
    const [numbers, results, reads] = from.json as BatchJson;
    this.#numbers = numbers;
    this.#reads = reads.map((read) => readRead(...read, from));
    this.#results = results.map(([key, aspects, value, number, warnings, ms, edits, created, emits]) => {
      const own =
        aspects < 0 ? undefined : new Read(0, 'file', key, value, Aspects.named(from.words[aspects] as string));
      const outcome: Outcome = {
        edits: edits ? EDITED.read(edits, from, key).edits : undefined,
        created: created.map((json) => CREATED.read(json, from, key)),
        emits: emits.map((json) => EMISSION.read(json, from, key)).map(({ from, payload }) => [from, payload]),
      };
      return [key, { own, number, warnings, ms }, outcome];
    });
  }

  /**
   * Whether the worker saw what this thread sees outside the trees. Of each function one call is checked, which shows one
   * that answers from a value of its own thread, such as the time at which the Brocfile was loaded.
   */
  isConfirmed(world: World): boolean {
    const called = new Set<string>();
    return this.#reads.every((read) => {
      const { kind, subject } = read;
      if (kind === 'disk' || kind === 'env' || kind === 'clock') return read.holds(world);
      return (
        kind !== 'call' || called.size === called.add(subject.split('",', 1)[0] as string).size || read.holds(world)
      );
    });
  }

  /** Gives the reads to `recorder`, and the results to `take`. */
  deliver(recorder: StepRecorder | undefined, take: Recorder['put']): void {
    const first = recorder?.reserve(this.#numbers) ?? 0;
    for (const read of this.#reads) {
      read.readers = read.readers.map((number) => number + first);
      recorder?.addRead(read, true);
    }
    for (const [key, trace, outcome] of this.#results) {
      if (trace.number >= 0) trace.number += first;
      take(key, trace, outcome);
    }
  }
}
