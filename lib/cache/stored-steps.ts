import type { Read } from '../run/read.js';
import { type Change, type DataEdit, NONE, type Step } from '../run/step.js';
import type { Entry } from '../tree/entry.js';
import type { Body } from './cache.js';
import {
  type ChangeRow,
  type Header,
  packSteps,
  type ReadRow,
  type StepRow,
  Unpacker,
  unpackSteps,
} from './step-format.js';

const NEWLINE = 10;

/** The step that a patch amends: the `each` of a callback that has only one. */
export const PATCHED_STEP = 1;

/**
 * A node's steps in the cache, read as a whole or row by row. After a small edit, a new process then parses a few
 * rows and saves a few more as a patch, however many files the node has.
 */
export class StoredSteps {
  #all: readonly Step[] | undefined;
  #opened: { bytes: Buffer; unpacker: Unpacker } | undefined;
  #patch: ReadonlyMap<string, Change> | undefined;

  /** `bodies` are the steps as last saved whole, and maybe a patch. */
  constructor(readonly bodies: readonly Body[]) {}

  all(): readonly Step[] {
    if (!this.#all) {
      const steps = unpackSteps(this.bodies[0] as Body);
      for (const [id, change] of this.patch)
        (steps[PATCHED_STEP] as Step & { changes: Map<string, Change> }).changes.set(id, change);
      this.#all = steps;
      this.#opened = undefined;
    }
    return this.#all;
  }

  get patch(): ReadonlyMap<string, Change> {
    this.#patch ??= this.bodies[1] ? (unpackSteps(this.bodies[1])[0] as Step).changes : new Map();
    return this.#patch;
  }

  /** The same steps with some changes replaced, or nothing if these cannot be stored. */
  patched(step: Step): StoredSteps | undefined {
    const changes = new Map([...this.patch, ...step.changes]);
    const body = packSteps([{ ...step, changes }]);
    if (!body) return undefined;
    const stored = new StoredSteps([this.bodies[0] as Body, body]);
    stored.#opened = this.#opened;
    stored.#patch = changes;
    return stored;
  }

  get outline(): readonly StepRow[] {
    return this.#open().unpacker.header.steps;
  }

  get data(): DataEdit[] {
    return this.outline.flatMap((step) => this.#open().unpacker.data(step));
  }

  /** What a step made of a file. Its reads may be left out. */
  change(step: number, id: string): Change | undefined {
    const patched = step === PATCHED_STEP ? this.patch.get(id) : undefined;
    if (patched || this.outline[step]?.changes === 0) return patched;
    const [row] = this.#rowsWith<ChangeRow>(`\n[${JSON.stringify(id)},${step},`, 1);
    return row && this.#open().unpacker.change(row, NONE);
  }

  created(step: number, id: string): Entry | undefined {
    const row = this.outline[step]?.created.find(([made]) => made === id);
    return row && this.#open().unpacker.created(row);
  }

  /**
   * Who read something of the files `ids` that `holds` denies: the callback itself, and which files of its `each`.
   * Of those it finds not many more than `most`.
   */
  readers(
    ids: Iterable<string>,
    holds: (read: Read) => boolean,
    most: number,
  ): { callback: boolean; files: Set<string> } {
    const stale = [...ids]
      .flatMap((id) =>
        [...this.#rowsWith<ReadRow | ChangeRow>(`,${JSON.stringify(id)},`)].filter(
          (row): row is ReadRow => row[3] === id,
        ),
      )
      .filter((row) => !holds(this.#open().unpacker.read(row)))
      .map(([place]) => place);
    const files = new Set<string>();
    for (const place of stale) {
      for (const spelling of [`[${place}]`, `[${place},`, `,${place},`, `,${place}]`]) {
        const reads = (row: ReadRow | ChangeRow): row is ChangeRow => Array.isArray(row[2]) && row[2].includes(place);
        for (const row of this.#rowsWith<ReadRow | ChangeRow>(spelling)) {
          if (files.size > most) break;
          if (reads(row) && !this.patch.has(row[0])) files.add(row[0]);
        }
      }
    }
    for (const [id, { reads }] of this.patch) if (!reads.every(holds)) files.add(id);
    return { callback: this.outline.some(({ reads }) => stale.some((place) => reads.includes(place))), files };
  }

  #open(): { bytes: Buffer; unpacker: Unpacker } {
    if (!this.#opened) {
      const body = this.bodies[0] as Body;
      const { bytes } = body.json;
      const header: Header = JSON.parse(bytes.toString('utf8', 1, bytes.indexOf(NEWLINE) - 1));
      this.#opened = { bytes, unpacker: new Unpacker(header, body) };
    }
    return this.#opened;
  }

  /** The rows after the header whose text holds `text`. A line end in `text` is the one before the row. */
  *#rowsWith<Row>(text: string, most = Infinity): Generator<Row> {
    const { bytes } = this.#open();
    let at = bytes.indexOf(text, bytes.indexOf(NEWLINE));
    for (let count = 0; at >= 0 && count < most; count++) {
      const end = bytes.indexOf(NEWLINE, at + 1);
      yield JSON.parse(bytes.toString('utf8', bytes.lastIndexOf(NEWLINE, at) + 1, end - 1));
      at = bytes.indexOf(text, end);
    }
  }
}
