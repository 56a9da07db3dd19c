/** Finds where a node looked for something that a later one sets, or printed something that a later one changes. */
import type { Vertex } from '../graph/plan.js';
import type { Payload } from '../run/emissions.js';
import { dataAt, type Read } from '../run/read.js';
import type { Step } from '../run/step.js';
import { Content } from '../tree/content.js';
import { encode } from '../tree/encoding.js';
import type { Edit, Entry } from '../tree/entry.js';
import { getField } from '../tree/fields.js';
import { matcher } from '../tree/glob.js';
import { urlOf } from '../tree/path.js';
import type { Tree } from '../tree/tree.js';
import type { Reader, Writer } from './places.js';

/**
 * | Kind      | The earlier node                        | The later one                    |
 * | --------- | --------------------------------------- | -------------------------------- |
 * | `missed`  | looked for a key of metadata or data    | sets it                          |
 * | `skipped` | worked on the files of a pattern        | moves a file into that pattern   |
 * | `url`     | printed a page's URL                    | moves the page                   |
 * | `value`   | printed a key of metadata               | changes it                       |
 * | `quoted`  | copied a part of a page into metadata   | changes that part                |
 */
export type FindingKind = 'missed' | 'skipped' | 'url' | 'value' | 'quoted';

export interface Finding {
  /** The labels of the two nodes. */
  reader: string;
  writer: string;
  kind: FindingKind;
  /** A key, or a pattern. */
  name: string;
  /** The source of a file that it affects. */
  file: string | undefined;
}

/** One result of a step, with what it read of one file. */
interface Reading {
  reader: Reader;
  read: Read;
  /** The keys of the results that read so. */
  keys: () => string[];
}

const nameOf = (entry: Entry): string => entry.origin ?? entry.source;

function foresees({ node: { recipe } }: Vertex, name: string): boolean {
  return recipe.kind === 'metal' && recipe.foresees.includes(name);
}

function readingsOf(id: string, reader: Reader): Reading[] {
  const { step, slot } = reader;
  const own = slot === 0 && step.head.kind === 'each' ? step.results.get(id)?.own : undefined;
  const others = step.reads.ofFile(slot, id).map((read) => ({ reader, read, keys: () => step.keysOf(read) }));
  return own ? [{ reader, read: own, keys: () => [id] }, ...others] : others;
}

function* textsOf({ body }: Payload): Generator<Buffer | string> {
  if (body instanceof Content) yield body.bytes;
  else if (typeof body === 'string') yield body;
}

/** The text that a result added to the site: to its own file, in new files, or for a gather. */
function* printedBy({ head, patch, results, emitted }: Step, key: string, subject: string): Generator<Buffer | string> {
  for (const { content, splice } of patch.edited.get(head.kind === 'each' ? key : subject)?.edits ?? []) {
    const added = content ?? splice?.added;
    if (added?.isText) yield added.bytes;
  }
  const result = results.get(key);
  for (const id of result?.created ?? []) {
    const content = patch.created.get(id)?.content;
    if (content?.isText) yield content.bytes;
  }
  for (const [name] of result?.emits ?? []) {
    const emission = emitted.get(JSON.stringify(name) + key);
    if (emission) yield* textsOf(emission.payload);
  }
}

/** Whether a result wrote `text`, and did not just pass it on. */
function prints({ step, world }: Reader, key: string, subject: string, text: string): boolean {
  for (const printed of printedBy(step, key, subject)) {
    if (!printed.includes(text)) continue;
    const given = world[0]?.own(step.head.kind === 'each' ? key : subject)?.content;
    return !(given?.isText && given.bytes.includes(text));
  }
  return false;
}

/** What one edit of a later node makes wrong. */
class Conflicts {
  constructor(
    private readonly writer: Writer,
    private readonly before: Entry,
    private readonly readings: (reader: Reader) => readonly Reading[],
    private readonly found: Finding[],
  ) {}

  ofKeys({ meta }: Edit): void {
    const fields = meta?.fields ?? {};
    for (const reader of meta ? this.writer.readers : []) {
      for (const reading of this.readings(reader)) {
        for (const key of reading.read.aspects?.keys ?? []) {
          if (Object.hasOwn(fields, key) && fields[key] !== undefined) this.#ofKey(reading, key, fields[key]);
        }
      }
    }
  }

  ofMove({ path }: Edit): void {
    const { before } = this;
    if (path === undefined || path === before.path) return;
    for (const reader of this.writer.readers) {
      const seen = reader.world[reader.slot]?.own(before.id);
      if (!seen || foresees(reader.vertex, 'path')) continue;
      const { kind, pattern = [] } = reader.step.head;
      if (kind === 'each' && reader.slot === 0 && !reader.step.results.get(before.id)) {
        const matches = matcher(pattern);
        if (matches(path) && !matches(before.path)) this.#add(reader, 'skipped', [pattern].flat().join(', '), before);
      }
      const url = urlOf(before.path);
      if (seen.path !== before.path || url === '/' || url === urlOf(path)) continue;
      for (const { keys } of this.readings(reader)) {
        for (const key of keys()) if (prints(reader, key, before.id, url)) this.#addFor(reader, key, 'url', 'path');
      }
    }
  }

  /** A page that is rendered to another type, wrapped, or edited in its layout is what a pipeline is for. */
  ofContents({ content, splice, path, wraps }: Edit): void {
    const { before, writer } = this;
    if (!(content || splice) || path !== undefined || wraps || before.body || !before.content.isText) return;
    for (const reader of writer.readers) {
      const [edit] = reader.slot === 0 ? (reader.step.patch.edited.get(before.id)?.edits ?? []) : [];
      if (!edit?.meta || edit.content || edit.splice) continue;
      const readsText = ({ read }: Reading): boolean =>
        read.aspects?.facets.some((facet) => facet === 'content' || facet === 'body') === true;
      if (!this.readings(reader).some(readsText)) continue;
      const now = writer.made.own(before.id);
      for (const [key, value] of Object.entries(edit.meta.fields)) {
        const isKept = typeof value === 'string' && getField(now?.meta.fields, key) === value;
        if (isKept && before.content.text.includes(value) && !now?.content.text.includes(value))
          this.#add(reader, 'quoted', key, before);
      }
    }
  }

  #ofKey({ reader, keys }: Reading, key: string, value: unknown): void {
    const { before } = this;
    const seen = reader.world[reader.slot]?.find(before.id);
    const old = getField(before.meta.fields, key);
    // If a node in between has set or changed it, that one is to blame.
    if (!seen || encode(getField(seen.meta.fields, key)) !== encode(old) || encode(old) === encode(value)) return;
    for (const result of keys()) {
      if (old === undefined) this.#addFor(reader, result, 'missed', key);
      else if (typeof old === 'string' && old !== '' && prints(reader, result, before.id, old))
        this.#addFor(reader, result, 'value', key);
    }
  }

  #addFor(reader: Reader, result: string, kind: FindingKind, name: string): void {
    const own = reader.step.head.kind === 'each' ? reader.world[0]?.own(result) : undefined;
    this.#add(reader, kind, name, own ?? this.before);
  }

  #add({ vertex }: Reader, kind: FindingKind, name: string, file: Entry): void {
    if (foresees(vertex, name)) return;
    this.found.push({ reader: vertex.label, writer: this.writer.vertex.label, kind, name, file: nameOf(file) });
  }
}

/** What later nodes make wrong by what they do to the file `id`. */
export function findingsOn(id: string, writers: readonly Writer[]): Finding[] {
  const found: Finding[] = [];
  const known = new Map<Step, (readonly Reading[])[]>();
  const readings = (reader: Reader): readonly Reading[] => {
    const bySlot = known.get(reader.step) ?? [];
    known.set(reader.step, bySlot);
    bySlot[reader.slot] ??= readingsOf(id, reader);
    return bySlot[reader.slot] as readonly Reading[];
  };
  for (const writer of writers) {
    const edits = writer.step.patch.edited.get(id)?.edits;
    const before = edits && writer.world[0]?.own(id);
    // Of several files that are made of one, only the one that keeps its identity is the same file.
    const edit = before && (edits.find(({ path }) => path === undefined || path === before.path) ?? edits[0]);
    if (!edit) continue;
    const conflicts = new Conflicts(writer, before, readings, found);
    conflicts.ofKeys(edit);
    conflicts.ofMove(edit);
    conflicts.ofContents(edit);
  }
  return found;
}

/** What later nodes make wrong by setting tree-wide data. */
export function findingsOnData(writers: readonly Writer[]): Finding[] {
  return writers.flatMap(({ vertex, step, world, made, readers }) => {
    const { dataKeys } = step.head;
    return (dataKeys ? readers : []).flatMap((reader) =>
      reader.step.reads.missedData(reader.slot).flatMap((read): Finding[] => {
        const keys: string[] = JSON.parse(read.subject);
        const name = keys.join('.');
        if (!dataKeys?.includes(keys[0] as string) || foresees(reader.vertex, name)) return [];
        if (dataAt(world[0] as Tree, read.subject) !== undefined || dataAt(made, read.subject) === undefined) return [];
        return reader.step.keysOf(read).map((key) => {
          const entry = reader.step.head.kind === 'each' ? reader.world[0]?.own(key) : undefined;
          return {
            reader: reader.vertex.label,
            writer: vertex.label,
            kind: 'missed',
            name,
            file: entry && nameOf(entry),
          };
        });
      }),
    );
  });
}
