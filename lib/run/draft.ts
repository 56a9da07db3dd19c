import type { Content } from '../tree/content.js';
import { isSameValue } from '../tree/encoding.js';
import { type Body, changesNothing, type Edit, type Entry, type Identity, makeEntry } from '../tree/entry.js';
import { type Fields, getField, setField } from '../tree/fields.js';
import { Meta } from '../tree/meta.js';
import { collision, type Tree } from '../tree/tree.js';
import { snapshot } from '../tree/value.js';

/** A value that a callback holds and may still change. It is copied into the tree when the draft is committed. */
export interface LiveValue {
  value: unknown;
  /** It is a copy of what the tree has, so it counts only if it was changed. */
  isCopy: boolean;
}

const NO_VALUES: ReadonlyMap<string, LiveValue> = new Map();

/** A list or an object in a file's metadata that the callback may still hold after an `each`, and its copy in the tree. */
type Committed = [key: string, value: object, kept: unknown];

/** A file that the draft has changed or made. */
export class DraftFile implements Entry {
  readonly id: string;
  readonly source: string;
  readonly origin: string | undefined;
  readonly body: Body;
  readonly meta: Meta;
  #values: Map<string, LiveValue> | undefined;

  constructor(
    who: Identity,
    public path: string,
    public content: Content,
    /** The file in the input that this one is made from. */
    readonly from?: Entry,
  ) {
    this.id = who.id;
    this.source = who.source;
    this.origin = who.origin;
    this.body = from?.body;
    this.meta = from?.meta ?? Meta.empty;
  }

  /** The keys of metadata that the callback has set, or whose lists and objects it holds. */
  get values(): ReadonlyMap<string, LiveValue> {
    return this.#values ?? NO_VALUES;
  }

  setValue(key: string, value: LiveValue): void {
    this.#values = (this.#values ?? new Map()).set(key, value);
  }

  metaChange(committed: Committed[] | undefined): Meta | undefined {
    let fields: Fields | undefined;
    if (!this.#values) return undefined;
    for (const [key, { value, isCopy }] of this.#values) {
      const kept = snapshot(value);
      if (typeof value === 'object' && value !== null) committed?.push([key, value, kept]);
      if (isCopy ? isSameValue(kept, this.meta.get(key)) : kept === undefined && !this.from) continue;
      fields ??= {};
      setField(fields, key, kept);
    }
    return fields && Meta.of(fields);
  }
}

/** A callback's private changes to the files of a tree. It records no reads; the views over it do. */
export class Draft {
  #byPath = new Map<string, DraftFile | undefined>();
  #byId = new Map<string, DraftFile | undefined>();

  readonly #removed = new Map<string, Entry>();
  /** Objects that were made a file's metadata, each with its fields as they were then. */
  readonly #assigned = new Map<string, { object: Fields; fields: Fields }>();

  constructor(
    readonly tree: Tree,
    private readonly committed: Committed[] = [],
  ) {}

  /** The draft for the next step. */
  next(tree: Tree): Draft {
    const draft = new Draft(tree, this.committed);
    for (const [id, assigned] of this.#assigned) draft.#assigned.set(id, assigned);
    return draft;
  }

  get isUntouched(): boolean {
    return this.#byId.size === 0;
  }

  /** Makes later writes to `object` count for the file, as they would if metadata were that very object. */
  follow(id: string, object: Fields | undefined): void {
    if (object) this.#assigned.set(id, { object, fields: { ...object } });
    else this.#assigned.delete(id);
  }

  /** A file that this draft has removed, as it last was. */
  removed(id: string): Entry | undefined {
    return this.#removed.get(id);
  }

  get(path: string): Entry | undefined {
    return this.overrides(path) ? this.#byPath.get(path) : this.tree.get(path);
  }

  find(id: string): Entry | undefined {
    return this.#byId.size > 0 && this.#byId.has(id) ? this.#byId.get(id) : this.tree.find(id);
  }

  /** Whether the draft has decided what is at `path`, whatever the tree has there. */
  overrides(path: string): boolean {
    return this.#byPath.size > 0 && this.#byPath.has(path);
  }

  /** Brings a listing of the tree up to date with the draft. */
  amend(paths: readonly string[], matches: (path: string) => boolean): string[] {
    if (this.#byPath.size === 0) return [...paths];
    const own = [...this.#byPath].filter(([path, file]) => file && matches(path)).map(([path]) => path);
    return paths
      .filter((path) => !this.#byPath.has(path))
      .concat(own)
      .sort();
  }

  open(entry: Entry): DraftFile {
    return entry instanceof DraftFile ? entry : this.add(new DraftFile(entry, entry.path, entry.content, entry));
  }

  add(file: DraftFile): DraftFile {
    this.#byPath.set(file.path, file);
    this.#byId.set(file.id, file);
    return file;
  }

  remove(entry: Entry): void {
    this.#byPath.set(entry.path, undefined);
    this.#byId.set(entry.id, undefined);
    this.#removed.set(entry.id, entry);
  }

  move(entry: Entry, to: string): void {
    const occupant = this.get(to);
    if (occupant) throw collision(to, occupant, entry);
    const file = this.open(entry);
    this.remove(file);
    file.path = to;
    this.add(file);
  }

  /** Brings back the removed file `id` in place of the new file `made`, with its path, contents and metadata. */
  restoreAs(id: string, made: DraftFile): void {
    const removed = this.#removed.get(id) as Entry;
    const file = removed instanceof DraftFile ? removed : new DraftFile(removed, made.path, made.content, removed);
    [file.path, file.content] = [made.path, made.content];
    for (const [key, value] of made.values) file.setValue(key, value);
    this.#byId.delete(made.id);
    this.add(file);
  }

  /** Whether an object was made the whole metadata of this file. */
  isAssigned(id: string): boolean {
    return this.#assigned.has(id);
  }

  /** The lists and objects that the callback has put into metadata, or taken from it. */
  *values(): Generator<unknown> {
    for (const { object } of this.#assigned.values()) yield object;
    for (const [, value] of this.committed) yield value;
    for (const file of this.#byId.values()) for (const { value } of file?.values.values() ?? []) yield value;
  }

  /** With `isLast` the callback has ended, so it can no longer write to what it holds. */
  commit(isLast: boolean): { edited: Map<string, readonly Edit[]>; created: Entry[] } {
    this.#takeLateWrites();
    const edited = new Map<string, readonly Edit[]>();
    const created: Entry[] = [];
    const committed = isLast ? undefined : this.committed;
    const [late] = this.committed.find(([, value, kept]) => !isSameValue(snapshot(value), kept)) ?? [];
    if (late !== undefined) {
      throw new Error(
        `The "${late}" of a file was changed through a value from before a ctx.each, which is no longer its metadata. ` +
          'Get it from ctx.meta again after the call; inside it, return { meta } or { emit }.',
      );
    }
    for (const [id, file] of this.#byId) {
      if (!file) edited.set(id, []);
      else if (!file.from) {
        const meta = file.metaChange(committed);
        created.push(makeEntry(file, file.path, file.content, meta && Meta.empty.with(meta)));
      } else {
        const edit: Edit = {
          path: file.path === file.from.path ? undefined : file.path,
          content: file.content === file.from.content ? undefined : file.content,
          meta: file.metaChange(committed),
        };
        if (!changesNothing(edit)) edited.set(id, [edit]);
      }
    }
    return { edited, created };
  }

  #takeLateWrites(): void {
    for (const [id, { object, fields }] of this.#assigned) {
      const entry = this.find(id);
      const keys = Object.keys({ ...fields, ...object }).filter(
        (key) => getField(object, key) !== getField(fields, key),
      );
      if (!entry || keys.length === 0) continue;
      for (const key of keys) this.open(entry).setValue(key, { value: getField(object, key), isCopy: false });
      this.follow(id, object);
    }
  }
}
