import type { Data } from '../../graph/context.js';
import { fingerprint } from '../../tree/encoding.js';
import { getField, isPlainObject } from '../../tree/fields.js';
import type { DataEdit } from '../../tree/patch.js';
import { type Follow, revive, snapshot, survey } from '../../tree/value.js';
import type { LiveValue } from '../draft.js';
import type { Read } from '../read.js';
import type { ReadPool, Scope } from '../scope.js';
import { type Keyed, objectView } from './object-view.js';
import type { View } from './view.js';

/** `kept` is the value as it stood when the last `each` began, which is what the files in it see. */
type LiveData = LiveValue & { kept?: unknown };

const addresses = new WeakMap<object, [slot: number, keys: readonly string[]]>();

/** Where in data a value that a callback was given lies, if it is an object or a whole list there. */
export function addressInData(value: unknown): [slot: number, keys: readonly string[]] | undefined {
  return addresses.get(value as object);
}

/**
 * One place in tree-wide data. Objects are read key by key at every depth, so that a page depends on `site.title` and
 * not on all of `site`. Anything else, a list too, is read whole.
 */
export class DataPlace implements Keyed {
  #object: Data | undefined;
  #children = new Map<string, DataPlace>();
  #live = new Map<string, LiveData>();
  /** Every file of a step shares one read of this place, and one frozen copy of its value. */
  #shared: { pool: ReadPool; read: Read; value?: unknown } | undefined;

  constructor(
    private readonly view: View,
    private readonly path: readonly string[],
    private readonly value: unknown,
  ) {}

  get object(): Data {
    if (!this.#object) {
      this.#object = objectView<Data>(this);
      addresses.set(this.#object, [this.view.slot, this.path]);
    }
    return this.#object;
  }

  /** The place under `key`, recorded as read. */
  #enter(key: string, scope: Scope): DataPlace {
    let child = this.#children.get(key);
    if (!child) {
      child = new DataPlace(this.view, [...this.path, key], getField(this.value, key));
      this.#children.set(key, child);
    }
    const { pool } = scope;
    if (child.#shared?.pool !== pool) {
      // Only the node's own input changes from step to step.
      const value = this.view.slot > 0 ? child.#shared?.value : undefined;
      child.#shared = { pool, read: pool.fact(this.view.slot, 'data', JSON.stringify(child.path)), value };
    }
    scope.add(child.#shared.read);
    return child;
  }

  get(key: string): unknown {
    const { view } = this;
    const { scope } = view.host;
    const live = this.#live.get(key);
    if (live)
      return scope.kind === 'code' || typeof live.kept !== 'object' || !live.kept
        ? live.value
        : view.readOnly(live.kept);
    const child = this.#enter(key, scope);
    const kept = child.value;
    if (typeof kept !== 'object' || kept === null) return kept;
    if (isPlainObject(kept)) return child.object;
    // The read of the list covers which of its pages exist, so following them needs no read of its own.
    const follow: Follow = ({ id }) => view.draft.find(id) && view.page(id);
    if (view.writable) {
      const value = revive(kept, follow, false);
      if (value !== undefined) this.#live.set(key, { value, isCopy: true });
      return value;
    }
    const shared = child.#shared as { value?: unknown };
    // Bytes cannot be made read-only, so each file gets a copy of its own.
    if (survey(kept).mutable) return view.readOnly(kept);
    if (shared.value === undefined) {
      shared.value = revive(kept, follow, true);
      if (Array.isArray(shared.value)) addresses.set(shared.value, [view.slot, child.path]);
    }
    return shared.value;
  }

  has(key: string): boolean {
    const { scope } = this.view.host;
    const live = this.#live.get(key);
    return (live ? live.value : this.#enter(key, scope).value) !== undefined;
  }

  keys(): string[] {
    this.view.host.scope.fact(this.view.slot, 'keys', JSON.stringify(this.path));
    const keys = new Set([...Object.keys(this.value as object), ...this.#live.keys()]);
    return [...keys].filter((key) => !this.#live.has(key) || this.#live.get(key)?.value !== undefined);
  }

  set(key: string, value: unknown): void {
    this.view.checkWritable();
    if (value === undefined || value !== this.#children.get(key)?.object) this.#live.set(key, { value, isCopy: false });
    else this.#live.delete(key);
  }

  remove(key: string): void {
    this.set(key, undefined);
  }

  /** The objects that the callback has put here and below, or has been given. */
  *values(): Generator<unknown> {
    yield this.#object;
    for (const { value } of this.#live.values()) yield value;
    for (const child of this.#children.values()) yield* child.values();
  }

  /** What the callback has changed so far, at this place and below. */
  edits(): DataEdit[] {
    const edits = [...this.#children].flatMap(([key, child]) => (this.#live.has(key) ? [] : child.edits()));
    for (const [key, live] of this.#live) {
      live.kept = snapshot(live.value);
      const untouched = live.isCopy && fingerprint(live.kept) === fingerprint(getField(this.value, key));
      if (!untouched) edits.push([[...this.path, key], live.kept]);
    }
    return edits;
  }
}
