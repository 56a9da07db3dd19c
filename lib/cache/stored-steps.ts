import type { Read } from '../run/read.js';
import { type Change, type DataEdit, NONE, type Step } from '../run/step.js';
import type { Entry } from '../tree/entry.js';
import type { Body } from './cache.js';
import { isLarge, LiveSteps, withPatch } from './live-steps.js';
import { type ChangeRow, type Header, type ReadRow, Unpacker, unpackSteps } from './step-format.js';
import { EACH_STEP, type Outline, type Readers, type Steps } from './steps.js';

const NEWLINE = 10;

/**
 * Steps in the cache, searched row by row. After a small edit, a new process so parses a few rows and saves a few more
 * as a patch, however many files the node has. Once all are asked for, they are unpacked and used from memory.
 */
export class StoredSteps implements Steps {
  #live: LiveSteps | undefined;
  #opened: { bytes: Buffer; unpacker: Unpacker } | undefined;
  #patch: Map<string, Change> | undefined;
  #amended = false;

  constructor(private readonly stored: readonly Body[]) {}

  all(): readonly Step[] {
    if (!this.#live) {
      const whole = this.stored[0] as Body;
      const steps = unpackSteps(whole);
      const changes = steps[EACH_STEP]?.changes as Map<string, Change>;
      for (const [id, change] of this.#patched()) changes.set(id, change);
      this.#live = new LiveSteps(steps, whole, this.#patched());
      this.#opened = undefined;
    }
    return this.#live.all();
  }

  get outline(): Outline[] {
    if (this.#live) return this.#live.outline;
    const { steps } = this.#open().unpacker.header;
    return steps.map(({ context, reads, changes, created }) => ({
      context,
      reads: reads.length > 0,
      writes: changes + created.length > 0,
    }));
  }

  get data(): DataEdit[] {
    if (this.#live) return this.#live.data;
    const { unpacker } = this.#open();
    return unpacker.header.steps.flatMap((step) => unpacker.data(step));
  }

  change(step: number, id: string): Change | undefined {
    if (this.#live) return this.#live.change(step, id);
    const { unpacker } = this.#open();
    const patched = step === EACH_STEP ? this.#patched().get(id) : undefined;
    if (patched || unpacker.header.steps[step]?.changes === 0) return patched;
    const [row] = this.#rowsWith<ChangeRow>(`\n[${JSON.stringify(id)},${step},`);
    return row && unpacker.change(row, NONE);
  }

  created(step: number, id: string): Entry | undefined {
    if (this.#live) return this.#live.created(step, id);
    const { unpacker } = this.#open();
    const row = unpacker.header.steps[step]?.created.find(([made]) => made === id);
    return row && unpacker.created(row);
  }

  readers(ids: ReadonlySet<string>, holds: (read: Read) => boolean, most: number): Readers {
    if (this.#live) return this.#live.readers(ids, holds, most);
    const { unpacker } = this.#open();
    const found: Readers = { callback: false, files: new Map() };
    for (const id of ids) {
      for (const row of this.#rowsWith<ReadRow | ChangeRow>(`,${JSON.stringify(id)},`)) {
        const read = row[3] === id ? unpacker.read(row as ReadRow) : undefined;
        if (read && !holds(read)) this.#addReaders(found, read, row[0] as number, most);
      }
    }
    for (const [id, { reads }] of this.#patched()) {
      const stale = reads.find((read) => !holds(read));
      if (stale) found.files.set(id, stale);
    }
    return found;
  }

  amend(changes: ReadonlyMap<string, Change>): void {
    this.#amended = true;
    if (this.#live) this.#live.amend(changes);
    else for (const [id, change] of changes) this.#patched().set(id, change);
  }

  bodies(): Body[] | undefined {
    if (!this.#amended && !this.#live) return [...this.stored];
    if (isLarge(this.#patched())) this.all();
    return this.#live ? this.#live.bodies() : withPatch(this.stored[0] as Body, this.#patched());
  }

  #addReaders(found: Readers, read: Read, place: number, most: number): void {
    found.callback ||= this.#open().unpacker.header.steps.some(({ reads }) => reads.includes(place));
    for (const spelling of [`[${place}]`, `[${place},`, `,${place},`, `,${place}]`]) {
      for (const [id, , reads] of this.#rowsWith<ReadRow | ChangeRow>(spelling)) {
        if (found.files.size > most) return;
        if (typeof id === 'string' && (reads as number[]).includes(place) && !this.#patched().has(id))
          found.files.set(id, read);
      }
    }
  }

  #patched(): Map<string, Change> {
    this.#patch ??= new Map(this.stored[1] && unpackSteps(this.stored[1])[0]?.changes);
    return this.#patch;
  }

  #open(): { bytes: Buffer; unpacker: Unpacker } {
    if (!this.#opened) {
      const body = this.stored[0] as Body;
      const { bytes } = body.json;
      const header: Header = JSON.parse(bytes.toString('utf8', 1, bytes.indexOf(NEWLINE) - 1));
      this.#opened = { bytes, unpacker: new Unpacker(header, body) };
    }
    return this.#opened;
  }

  /** The rows after the header whose text holds `text`. A line end in `text` is the one before the row. */
  *#rowsWith<Row>(text: string): Generator<Row> {
    const { bytes } = this.#open();
    for (let at = bytes.indexOf(text, bytes.indexOf(NEWLINE)); at >= 0; ) {
      const end = bytes.indexOf(NEWLINE, at + 1);
      yield JSON.parse(bytes.toString('utf8', bytes.lastIndexOf(NEWLINE, at) + 1, end - 1));
      at = bytes.indexOf(text, end);
    }
  }
}
