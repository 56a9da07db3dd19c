/**
 * The steps of a node as the cache stores them: one JSON array with a row on each line, so that it can be parsed whole
 * or searched for single rows. The header comes first, then the reads, which many files share, then the changes.
 */
import { Aspects, type Facet } from '../run/aspects.js';
import { Read, type ReadKind } from '../run/read.js';
import { Change, NONE, type Note, type Step } from '../run/step.js';
import { Content } from '../tree/content.js';
import { decode, encode, isPortable } from '../tree/encoding.js';
import { type Edit, type Entry, makeEntry } from '../tree/entry.js';
import { Meta } from '../tree/meta.js';
import type { Body } from './cache.js';

/** Numbers are places in a table, and -1 is none. */
export type ReadRow = [place: number, slot: number, kind: ReadKind | number, subject: string, value: string];
type EditRow = [path: string, content: number, meta: string, wraps: 0 | 1];
export type ChangeRow = [
  id: string,
  step: number,
  reads: number[],
  edits: EditRow[],
  cause: number,
  warnings?: readonly Note[],
];
type CreatedRow = [id: string, source: string, path: string, content: number, meta: string];

export interface StepRow {
  context?: string;
  cause?: string;
  reads: number[];
  warnings: readonly Note[];
  /** How many rows of changes it has. */
  changes: number;
  created: CreatedRow[];
  data: [keys: readonly string[], value: string][];
}

export interface Header {
  aspects: [facets: readonly Facet[], keys: readonly string[]][];
  causes: string[];
  steps: StepRow[];
}

class Table<Item> extends Map<Item, number> {
  readonly place = (item: Item | undefined): number => {
    if (item === undefined) return -1;
    const known = this.get(item);
    if (known === undefined) this.set(item, this.size);
    return known ?? this.size - 1;
  };

  get items(): Item[] {
    return [...this.keys()];
  }
}

/** Rows as text. They go to bytes a few at a time, or the collector would copy thousands of strings twice. */
class Lines {
  readonly #pieces: Buffer[] = [];
  #text = '';

  add(row: unknown): void {
    this.#text += `${JSON.stringify(row)},\n`;
    if (this.#text.length > 32_768) this.end();
  }

  end(): Buffer[] {
    this.#pieces.push(Buffer.from(this.#text));
    this.#text = '';
    return this.#pieces;
  }
}

/** Nothing if a result holds a function or an instance, which no other process could get back. */
export function packSteps(steps: readonly Step[]): Body | undefined {
  const [aspects, causes, reads] = [new Table<Aspects>(), new Table<string>(), new Table<Read>()];
  const contents: Content[] = [];
  let portable = true;
  const checked = (encoded: string): string => {
    portable &&= isPortable(encoded);
    return encoded;
  };
  const keep = (content: Content | undefined): number => (content ? contents.push(content) - 1 : -1);
  const packEdit = ({ path = '', content, meta, wraps }: Edit): EditRow => [
    path,
    keep(content),
    meta ? checked(meta.encoded) : '',
    wraps ? 1 : 0,
  ];
  const [readLines, changeLines] = [new Lines(), new Lines()];
  const stepRows = steps.map((step, index): StepRow => {
    step.changes.forEach((change, id) => {
      const row: ChangeRow = [
        id,
        index,
        change.reads.map(reads.place),
        change.edits.map(packEdit),
        causes.place(change.cause),
      ];
      if (change.warnings.length > 0) row[5] = change.warnings;
      changeLines.add(row);
    });
    return {
      context: step.context,
      cause: step.cause,
      reads: step.reads.map(reads.place),
      warnings: step.warnings,
      changes: step.changes.size,
      created: step.created.map(({ id, source, path, content, meta }) => [
        id,
        source,
        path,
        keep(content),
        checked(meta.encoded),
      ]),
      data: step.data.map(([keys, value]) => [keys, checked(encode(value))]),
    };
  });
  if (!portable) return undefined;
  reads.forEach((place, read) => {
    const row: ReadRow = [
      place,
      read.slot,
      read.aspects ? aspects.place(read.aspects) : read.kind,
      read.subject,
      read.value,
    ];
    readLines.add(row);
  });
  const header: Header = {
    aspects: aspects.items.map(({ facets, keys }) => [facets, keys]),
    causes: causes.items,
    steps: stepRows,
  };
  const pieces = [
    Buffer.from(`[${JSON.stringify(header)},\n`),
    ...readLines.end(),
    ...changeLines.end(),
    Buffer.from('null]'),
  ];
  const json = Content.fromBytes(Buffer.concat(pieces));
  return { json, count: contents.length, content: (place) => contents[place] as Content };
}

/** Turns the rows of one body back into what they stand for. */
export class Unpacker {
  readonly #aspects: Aspects[];

  constructor(
    readonly header: Header,
    private readonly body: Body,
  ) {
    this.#aspects = header.aspects.map(([facets, keys]) => new Aspects(facets, keys));
  }

  read(row: ReadRow): Read {
    const kind = row[2];
    if (typeof kind !== 'number') return new Read(row[1], kind, row[3], row[4]);
    return new Read(row[1], 'file', row[3], row[4], this.#aspects[kind]);
  }

  change(row: ChangeRow, reads: readonly Read[]): Change {
    const edits = row[3].map(
      (edit): Edit => ({
        path: edit[0] || undefined,
        content: edit[1] < 0 ? undefined : this.body.content(edit[1]),
        meta: edit[2] ? Meta.fromEncoded(edit[2]) : undefined,
        wraps: edit[3] === 1,
      }),
    );
    return new Change(edits, reads, row[5] ?? NONE, row[4] < 0 ? undefined : this.header.causes[row[4]]);
  }

  created([id, source, path, content, meta]: CreatedRow): Entry {
    return makeEntry({ id, source, origin: undefined }, path, this.body.content(content), Meta.fromEncoded(meta));
  }

  data({ data }: StepRow): Step['data'] {
    return data.map(([keys, value]) => [keys, decode(value)]);
  }
}

export function unpackSteps(body: Body): Step[] {
  const rows = JSON.parse(body.json.bytes.toString()) as [Header, ...(ReadRow | ChangeRow | null)[]];
  const unpacker = new Unpacker(rows[0], body);
  const reads: Read[] = [];
  let next = 1;
  while (typeof (rows[next] as ReadRow | null)?.[0] === 'number') reads.push(unpacker.read(rows[next++] as ReadRow));
  const readAt = (place: number): Read => reads[place] as Read;
  return unpacker.header.steps.map((step) => {
    const changes = new Map<string, Change>();
    while (changes.size < step.changes) {
      const row = rows[next++] as ChangeRow;
      changes.set(row[0], unpacker.change(row, row[2].length > 0 ? row[2].map(readAt) : NONE));
    }
    const { context, cause, warnings } = step;
    const created = step.created.map((row) => unpacker.created(row));
    return { context, cause, warnings, changes, created, reads: step.reads.map(readAt), data: unpacker.data(step) };
  });
}
