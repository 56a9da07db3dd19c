import type { Entry } from '../../tree/entry.js';
import { EXECUTABLE } from '../../tree/meta.js';
import { revive } from '../../tree/value.js';
import { type Draft, DraftFile } from '../draft.js';
import type { Keyed } from './object-view.js';
import type { View } from './view.js';

/** The metadata of one file, read key by key. It follows the file when that moves. */
export class MetaView implements Keyed {
  /** The file as it was last found, which holds as long as the draft is the same and has changed no file. */
  #found: Entry | undefined;
  #draft: Draft | undefined;

  constructor(
    protected readonly view: View,
    protected readonly id: string,
  ) {}

  get(key: string): unknown {
    const entry = this.entry();
    return entry && this.field(entry, key, this.view.writable && this.view.draft.find(this.id) === entry);
  }

  find(): Entry | undefined {
    const { draft } = this.view;
    if (this.#found && draft === this.#draft && draft.isUntouched) return this.#found;
    this.#found = this.view.find(this.id);
    this.#draft = draft;
    return this.#found;
  }

  /** Metadata can be read after its file was deleted, as for moving it to another. */
  protected entry(): Entry | undefined {
    const entry = this.find() ?? this.view.draft.removed(this.id);
    if (entry) return entry;
    throw new Error(
      'This metadata belongs to a file that was removed before or by a ctx.each. Keep a plainCopy(meta) of it.',
    );
  }

  /** If it `isWritable`, a list or an object is a copy that the callback may change in place. */
  protected field(entry: Entry, key: string, isWritable: boolean): unknown {
    const { view } = this;
    const live = entry instanceof DraftFile ? entry.values.get(key) : undefined;
    if (live) return live.value;
    view.touch(entry, undefined, key);
    const kept = entry.meta.get(key);
    if (typeof kept !== 'object' || kept === null) return kept;
    if (!isWritable) return view.readOnly(kept);
    const value = revive(kept, view.follow, false);
    if (value !== undefined) view.draft.open(entry).setValue(key, { value, isCopy: true });
    return value;
  }

  has(key: string): boolean {
    const entry = this.entry();
    return entry !== undefined && this.hasField(entry, key);
  }

  protected hasField(entry: Entry, key: string): boolean {
    const live = entry instanceof DraftFile ? entry.values.get(key) : undefined;
    if (live) return live.value !== undefined;
    this.view.touch(entry, undefined, key);
    return entry.meta.has(key);
  }

  keys(): string[] {
    const entry = this.entry();
    if (!entry) return [];
    this.view.touch(entry, 'keys');
    const keys = entry.meta.keys.filter((key) => key !== EXECUTABLE);
    if (!(entry instanceof DraftFile)) return keys;
    const { values } = entry;
    return [...new Set([...keys, ...values.keys()])].filter(
      (key) => key !== EXECUTABLE && (!values.has(key) || values.get(key)?.value !== undefined),
    );
  }

  set(key: string, value: unknown): void {
    const { view } = this;
    view.checkWritable();
    const entry = view.find(this.id);
    if (!entry) throw new Error(`The file has been removed, so its "${key}" cannot be set.`);
    view.touch(entry);
    view.draft.open(entry).setValue(key, { value, isCopy: false });
  }

  remove(key: string): void {
    this.set(key, undefined);
  }
}
