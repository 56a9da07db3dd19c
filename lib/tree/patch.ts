/** What one step of a node does to a tree, kept as edits, so that it still applies when the tree has changed. */
import { Content } from './content.js';
import { decode } from './encoding.js';
import { type Author, applyEdits, type Edit, type Entry, type Later, makeEntry } from './entry.js';
import { type Fields, getField, isPlainObject, setField } from './fields.js';
import { Meta } from './meta.js';
import type { Codec, Opened, Writer } from './stored.js';
import { plainRows, Table, type TableJson } from './table.js';
import { inOrder, type Origin, pathsWithStem, Tree } from './tree.js';

/** Sets the value at a list of keys; `undefined` removes it. */
export type DataEdit = [keys: readonly string[], value: unknown];

/** Edits to data. Lists of all pages are large, so they are compared by their text and decoded only when read. */
export class DataEdits {
  #list: readonly DataEdit[] | undefined;

  constructor(
    readonly encoded: Content,
    list?: readonly DataEdit[],
  ) {
    this.#list = list;
  }

  get list(): readonly DataEdit[] {
    this.#list ??= decode(this.encoded.bytes.toString()) as DataEdit[];
    return this.#list;
  }
}

/** What becomes of one file. */
export class Edited {
  /** The entry that the edits were last applied to, and the result, which so stays the same object. */
  #input: Entry | undefined;
  #made: readonly Entry[] = [];

  /** One edit for each resulting file. */
  constructor(readonly edits: readonly Edit[]) {}

  of(entry: Entry, author: Author): readonly Entry[] {
    if (this.#input !== entry) {
      this.#made = applyEdits(entry, this.edits, author);
      this.#input = entry;
    }
    return this.#made;
  }
}

type EditJson = [path: string, content: number, meta: number, wraps: 0 | 1, later?: Later];

export const EDITED: Codec<Edited, EditJson[]> = {
  write: ({ edits }, writer) =>
    edits.map(({ path = '', content, later, meta, wraps }) => {
      const json: EditJson = [
        path,
        content ? writer.ref(content) : -1,
        meta ? writer.text(meta.encoded) : -1,
        wraps ? 1 : 0,
      ];
      if (later) json.push(later);
      return json;
    }),
  read(json, { refs, texts }) {
    const editOf = (edit: EditJson): Edit => ({
      path: edit[0] || undefined,
      content: edit[1] < 0 ? undefined : (refs[edit[1]] as Content),
      later: edit[4],
      meta: edit[2] < 0 ? undefined : Meta.fromEncoded(texts[edit[2]] as string),
      wraps: edit[3] === 1,
    });
    return new Edited(json.map(editOf));
  },
};

export const CREATED: Codec<Entry, [id: string, source: string, path: string, content: number, meta: number]> = {
  write: ({ id, source, path, content, meta }, writer) => [
    id,
    source,
    path,
    writer.ref(content),
    writer.text(meta.encoded),
  ],
  read: ([id, source, path, content, meta], { refs, texts }) =>
    makeEntry(
      { id, source, origin: undefined },
      path,
      refs[content] as Content,
      Meta.fromEncoded(texts[meta] as string),
    ),
};

const NAMES = plainRows<string>();

export type PatchJson = [edited: TableJson, created: TableJson, placed: TableJson, parents: TableJson, data: number];

export class Patch {
  constructor(
    /** By the identity of the input's file. */
    readonly edited = new Table(EDITED),
    /** By their identity. */
    readonly created = new Table(CREATED),
    /** For each path that an edit or a new file names, the key of that in one of the two tables above. */
    readonly placed = new Table(NAMES),
    /** For the identity of a copy, that of its original. */
    readonly parents = new Table(NAMES),
    public data: DataEdits | undefined = undefined,
  ) {}

  static read([edited, created, placed, parents, data]: PatchJson, from: Opened): Patch {
    const encoded = from.refs[data];
    return new Patch(
      Table.read(EDITED, edited, from),
      Table.read(CREATED, created, from),
      Table.read(NAMES, placed, from),
      Table.read(NAMES, parents, from),
      encoded instanceof Content ? new DataEdits(encoded) : undefined,
    );
  }

  write(writer: Writer): PatchJson {
    const { edited, created, placed, parents, data } = this;
    const place = data ? writer.ref(data.encoded) : -1;
    return [edited.write(writer), created.write(writer), placed.write(writer), parents.write(writer), place];
  }

  fork(): Patch {
    return new Patch(this.edited.fork(), this.created.fork(), this.placed.fork(), this.parents.fork(), this.data);
  }

  load(): void {
    for (const table of [this.edited, this.created, this.placed, this.parents]) table.load();
    void this.data?.list;
  }

  /** The tree that this makes of `input`. */
  applyTo(input: Tree, author: Author): Tree {
    if (this.edited.size + this.created.size === 0 && !this.data) return input;
    return new Tree(new Patched(input, this, author), input.aside);
  }
}

function editData(data: unknown, [key, ...rest]: readonly string[], value: unknown): unknown {
  if (key === undefined) return value;
  const fields: Fields = isPlainObject(data) ? { ...data } : {};
  const edited = editData(getField(data, key), rest, value);
  if (edited === undefined) delete fields[key];
  else setField(fields, key, edited);
  return Object.freeze(fields);
}

export class Patched implements Origin {
  constructor(
    private readonly input: Tree,
    private readonly patch: Patch,
    private readonly author: Author,
  ) {}

  get size(): number {
    return this.input.size + this.patch.created.size + this.patch.parents.size;
  }

  at(path: string): Entry | undefined {
    return this.placedAt(path) ?? this.leftAt(path);
  }

  /** The file that the patch puts at `path`. */
  placedAt(path: string): Entry | undefined {
    const key = this.patch.placed.get(path);
    if (key === undefined) return undefined;
    return this.patch.created.get(key) ?? this.#madeOf(this.input.own(key)).find((made) => made.path === path);
  }

  /** The file of the input that stays at `path`. */
  leftAt(path: string): Entry | undefined {
    return this.#madeOf(this.input.get(path)).find((made) => made.path === path);
  }

  own(id: string): Entry | undefined {
    const entry = this.input.own(id);
    const edited = entry && this.patch.edited.get(id);
    if (entry && !edited) return entry;
    const isIt = (made: Entry): boolean => made.id === id;
    const heir = edited?.of(entry as Entry, this.author).find(isIt);
    if (heir) return heir;
    const parent = this.patch.parents.get(id);
    return parent === undefined ? this.patch.created.get(id) : this.#madeOf(this.input.own(parent)).find(isIt);
  }

  from(stem: string): Entry[] {
    const { placed, created } = this.patch;
    const made =
      created.size === 0
        ? []
        : pathsWithStem(placed, stem).flatMap((path) => created.get(placed.get(path) as string) ?? []);
    return [...this.input.from(stem).flatMap((entry) => this.#madeOf(entry)), ...made];
  }

  all(): ReturnType<Origin['all']> {
    const { input, patch, author } = this;
    if (patch.edited.size + patch.created.size === 0) return { entries: input.entries, like: input };
    const entries: Entry[] = [];
    let moved = patch.created.size > 0;
    for (const entry of input.entries) {
      const made = patch.edited.get(entry.id)?.of(entry, author);
      if (!made) entries.push(entry);
      else {
        moved ||= made.length !== 1 || made[0]?.path !== entry.path;
        for (const each of made) entries.push(each);
      }
    }
    if (!moved) return { entries, like: input };
    // Which two files a collision names must not depend on the order in which they were made.
    for (const id of patch.created.keys().sort()) entries.push(patch.created.get(id) as Entry);
    return { entries: inOrder(entries) };
  }

  data(): Fields {
    const edits = this.patch.data?.list ?? [];
    return edits.reduce((before, [keys, value]) => editData(before, keys, value) as Fields, this.input.data);
  }

  #madeOf(entry: Entry | undefined): readonly Entry[] {
    return entry ? (this.patch.edited.get(entry.id)?.of(entry, this.author) ?? [entry]) : [];
  }
}
