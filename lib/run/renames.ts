/**
 * `files` has no way to say that a file is renamed: its text is stored under a new key, and the old key is deleted. This
 * finds such pairs, so that the file keeps its metadata and identity as it does with `ctx.move`.
 */
import type { Entry } from '../tree/entry.js';
import { stemOf } from '../tree/path.js';
import type { Draft, DraftFile } from './draft.js';

interface Seen<File> {
  file: File;
  text: unknown;
}

/** `a` for `a.md`, `x/a.html` and `a/index.html`. */
const nameOf = ({ file }: Seen<Entry>): string =>
  stemOf(file.path)
    .replace(/\/index$/, '')
    .replace(/.*\//, '');

/** What the two halves of a rename share, the surest first. */
const LIKENESSES: ((seen: Seen<Entry>) => unknown)[] = [
  (seen) => `${nameOf(seen)}/${seen.text}`,
  ({ text }) => text,
  nameOf,
];

function groupsOf<Item>(items: Iterable<Item>, keyOf: (item: Item) => unknown): Map<unknown, Item[]> {
  const groups = new Map<unknown, Item[]>();
  for (const item of items) if (!groups.get(keyOf(item))?.push(item)) groups.set(keyOf(item), [item]);
  return groups;
}

export class Renames {
  /** The file whose text was read last. */
  #last: Seen<Entry> | undefined;
  /** New files, and deleted ones whose text was read, that have no partner yet. By identity. */
  readonly #made = new Map<string, Seen<DraftFile>>();
  readonly #deleted = new Map<string, Seen<Entry>>();
  /** For a file's identity, the first new file that got its text right after it was read. */
  readonly #copies = new Map<string, DraftFile>();

  /** `isHeld` says whether the callback has a view of a new file, which must go on working. */
  constructor(
    private readonly view: { readonly draft: Draft },
    private readonly isHeld: (id: string, hasEnded: boolean) => boolean,
  ) {}

  read(file: Entry, text: string): void {
    this.#last = { file, text };
  }

  made(file: DraftFile, text: unknown): void {
    this.#made.set(file.id, { file, text });
    const id = this.#last && this.#last.text === text ? this.#last.file.id : undefined;
    if (id === undefined || this.#copies.has(id)) return;
    this.#copies.set(id, file);
    if (this.#deleted.has(id)) this.#pair(id, file, false);
  }

  deleted(file: Entry, text: string | undefined): void {
    this.#made.delete(file.id);
    if (text === undefined) return;
    this.#deleted.set(file.id, { file, text });
    const copy = this.#copies.get(file.id);
    if (copy && this.#made.has(copy.id)) this.#pair(file.id, copy, false);
  }

  /** Pairs the rest. Files that are alike are taken in their order, if none would be left over. */
  finish(hasEnded: boolean): void {
    for (const likeness of LIKENESSES) {
      if (this.#made.size === 0 || this.#deleted.size === 0) break;
      const made = groupsOf(this.#made.values(), likeness);
      for (const [key, deleted] of groupsOf(this.#deleted.values(), likeness)) {
        const alike = made.get(key);
        if (alike?.length !== deleted.length) continue;
        for (const [at, { file }] of deleted.entries()) this.#pair(file.id, alike[at]?.file as DraftFile, hasEnded);
      }
    }
    for (const list of [this.#made, this.#deleted, this.#copies]) list.clear();
  }

  #pair(id: string, made: DraftFile, hasEnded: boolean): void {
    if (this.isHeld(made.id, hasEnded)) return;
    this.view.draft.restoreAs(id, made);
    this.#made.delete(made.id);
    this.#deleted.delete(id);
  }
}
