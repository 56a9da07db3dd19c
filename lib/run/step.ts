/** What a node's callback did, in a form that can be checked, done again without the callback, and stored. */
import type { Clue } from '../disk/locate.js';
import { applyEdits, type Edit, type Entry } from '../tree/entry.js';
import { type Fields, getField, isPlainObject, setField } from '../tree/fields.js';
import type { Tree } from '../tree/tree.js';
import type { Read } from './read.js';

/** A warning before its line has been looked up. */
export interface Note extends Clue {
  message: string;
}

/** What some code read and warned of. */
export interface Trace {
  readonly reads: readonly Read[];
  readonly warnings: readonly Note[];
}

export const NONE: readonly never[] = Object.freeze([]);

/** What became of one file. */
export class Change implements Trace {
  /** The entry that the edits were last applied to, and the result. */
  input: Entry | undefined;
  made: readonly Entry[] = NONE;

  constructor(
    /** One for each resulting file. */
    readonly edits: readonly Edit[],
    readonly reads: readonly Read[] = NONE,
    readonly warnings: readonly Note[] = NONE,
    /** Why an `each` worked on the file, in words. */
    readonly cause: string | undefined = undefined,
  ) {}
}

/** Sets the value at a list of keys; `undefined` removes it. */
export type DataEdit = [keys: readonly string[], value: unknown];

/** One call of `each`, or the stretch of a callback before, between or after such calls. */
export interface Step extends Trace {
  /** For an `each`: a hash of all that its files depend on together. */
  readonly context: string | undefined;
  /** By the identity of the input file. */
  readonly changes: ReadonlyMap<string, Change>;
  readonly created: readonly Entry[];
  readonly data: readonly DataEdit[];
  /** For a stretch: why the callback ran, in words. */
  readonly cause: string | undefined;
}

function editData(data: unknown, [key, ...rest]: readonly string[], value: unknown): unknown {
  if (key === undefined) return value;
  const fields: Fields = isPlainObject(data) ? { ...data } : {};
  const edited = editData(getField(data, key), rest, value);
  if (edited === undefined) delete fields[key];
  else setField(fields, key, edited);
  return Object.freeze(fields);
}

export function applyData(data: Fields, edits: readonly DataEdit[]): Fields {
  return edits.reduce((before, [keys, value]) => editData(before, keys, value) as Fields, data);
}

/** The tree that a step makes of `tree`. `label` names the node, for the identity of copies. */
export function applyStep(tree: Tree, { changes, created, data: edits }: Step, label: string): Tree {
  const data = applyData(tree.data, edits);
  if (changes.size === 0 && created.length === 0)
    return data === tree.data ? tree : tree.derive(tree.entries, data, false);
  const entries: Entry[] = [];
  let moved = created.length > 0;
  for (const entry of tree.entries) {
    const change = changes.get(entry.id);
    if (!change) {
      entries.push(entry);
      continue;
    }
    if (change.input !== entry) {
      change.made = applyEdits(entry, change.edits, label);
      change.input = entry;
    }
    moved ||= change.made.length !== 1 || change.made[0]?.path !== entry.path;
    for (const made of change.made) entries.push(made);
  }
  return tree.derive(entries.concat(created), data, moved);
}

/** Visits the trace of every step, and of every file in one. */
export function forEachTrace(steps: readonly Step[], visit: (trace: Trace) => void): void {
  for (const step of steps) {
    visit(step);
    if (step.context !== undefined) for (const change of step.changes.values()) visit(change);
  }
}

/** The warnings of a step. Files are redone in any order, so theirs are sorted. */
export function notesOf({ warnings, changes }: Step): Note[] {
  const warned: [id: string, notes: readonly Note[]][] = [];
  changes.forEach((change, id) => {
    if (change.warnings.length > 0) warned.push([id, change.warnings]);
  });
  return warnings.concat(warned.sort(([a], [b]) => (a < b ? -1 : 1)).flatMap(([, notes]) => notes));
}
