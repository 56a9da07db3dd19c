/** The steps of a node as the cache stores them. Reads and aspects are shared by many files, so they are tables. */
import { Aspects, type Facet } from '../run/aspects.js';
import { Read, type ReadKind } from '../run/read.js';
import { Change, NONE, type Note, type Step } from '../run/step.js';
import type { Content } from '../tree/content.js';
import { decode, encode, isPortable } from '../tree/encoding.js';
import { type Edit, makeEntry } from '../tree/entry.js';
import { Meta } from '../tree/meta.js';
import type { Body } from './cache.js';

/** Numbers are places in a table, and -1 is none. */
type ReadRow = [slot: number, kind: ReadKind | number, subject: string, value: string];
type EditRow = [path: string, content: number, meta: string, wraps: 0 | 1];
type ChangeRow = [id: string, edits: EditRow[], reads: number[], cause: number, warnings?: readonly Note[]];
type CreatedRow = [id: string, source: string, path: string, content: number, meta: string];

interface StepRow {
  context?: string;
  cause?: string;
  reads: number[];
  warnings: readonly Note[];
  changes: ChangeRow[];
  created: CreatedRow[];
  data: [keys: readonly string[], value: string][];
}

interface Tables {
  aspects: [facets: readonly Facet[], keys: readonly string[]][];
  causes: string[];
  reads: ReadRow[];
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

/** Nothing if a result holds a function or an instance, which no other process could get back. */
export function packSteps(steps: readonly Step[]): Body | undefined {
  const [aspects, causes, reads, contents] = [
    new Table<Aspects>(),
    new Table<string>(),
    new Table<Read>(),
    new Table<Content>(),
  ];
  let portable = true;
  const checked = (encoded: string): string => {
    portable &&= isPortable(encoded);
    return encoded;
  };
  const packEdit = ({ path = '', content, meta, wraps }: Edit): EditRow => [
    path,
    contents.place(content),
    meta ? checked(meta.encoded) : '',
    wraps ? 1 : 0,
  ];
  const rows = steps.map(
    (step): StepRow => ({
      context: step.context,
      cause: step.cause,
      reads: step.reads.map(reads.place),
      warnings: step.warnings,
      changes: Array.from(step.changes, ([id, change]) => {
        const row: ChangeRow = [
          id,
          change.edits.map(packEdit),
          change.reads.map(reads.place),
          causes.place(change.cause),
        ];
        if (change.warnings.length > 0) row[4] = change.warnings;
        return row;
      }),
      created: step.created.map((file) => [
        file.id,
        file.source,
        file.path,
        contents.place(file.content),
        checked(file.meta.encoded),
      ]),
      data: step.data.map(([keys, value]) => [keys, checked(encode(value))]),
    }),
  );
  if (!portable) return undefined;
  const readRows = reads.items.map(
    (read): ReadRow => [read.slot, read.aspects ? aspects.place(read.aspects) : read.kind, read.subject, read.value],
  );
  const tables: Tables = {
    aspects: aspects.items.map(({ facets, keys }) => [facets, keys]),
    causes: causes.items,
    reads: readRows,
    steps: rows,
  };
  return { json: JSON.stringify(tables), contents: contents.items };
}

export function unpackSteps({ json, contents }: Body): Step[] {
  const tables: Tables = JSON.parse(json);
  const aspects = tables.aspects.map(([facets, keys]) => new Aspects(facets, keys));
  const reads = tables.reads.map(([slot, kind, subject, value]) =>
    typeof kind === 'number'
      ? new Read(slot, 'file', subject, value, aspects[kind])
      : new Read(slot, kind, subject, value),
  );
  const readAt = (place: number): Read => reads[place] as Read;
  const unpackEdit = ([path, content, meta, wraps]: EditRow): Edit => ({
    path: path || undefined,
    content: content < 0 ? undefined : contents[content],
    meta: meta ? Meta.fromEncoded(meta) : undefined,
    wraps: wraps === 1,
  });
  return tables.steps.map((step) => {
    const changes = new Map<string, Change>();
    for (const [id, edits, places, cause, warnings = NONE] of step.changes) {
      changes.set(
        id,
        new Change(edits.map(unpackEdit), places.map(readAt), warnings, cause < 0 ? undefined : tables.causes[cause]),
      );
    }
    return {
      context: step.context,
      cause: step.cause,
      reads: step.reads.map(readAt),
      warnings: step.warnings,
      changes,
      created: step.created.map(([id, source, path, content, meta]) =>
        makeEntry({ id, source, origin: undefined }, path, contents[content] as Content, Meta.fromEncoded(meta)),
      ),
      data: step.data.map(([keys, value]) => [keys, decode(value)]),
    };
  });
}
