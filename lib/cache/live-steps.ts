import type { Read } from '../run/read.js';
import { type Change, type DataEdit, NONE, type Step } from '../run/step.js';
import type { Entry } from '../tree/entry.js';
import type { Body } from './cache.js';
import { packSteps } from './step-format.js';
import { EACH_STEP, type Outline, type Readers, type Steps } from './steps.js';

/** With more files than this in a patch, the steps are saved whole again. */
const LARGEST_PATCH = 200;

/** A body and a patch for it, as `Steps.bodies` gives them. */
export function withPatch(whole: Body, changes: ReadonlyMap<string, Change>): Body[] | undefined {
  if (changes.size === 0) return [whole];
  const patch = packSteps([
    { changes, context: '', cause: undefined, reads: NONE, warnings: NONE, created: NONE, data: NONE },
  ]);
  return patch && [whole, patch];
}

export function isLarge(patch: ReadonlyMap<string, Change>): boolean {
  return patch.size > LARGEST_PATCH;
}

function addTo<Item>(index: Map<string, Item[]>, key: string, item: Item): void {
  const items = index.get(key);
  if (items) items.push(item);
  else index.set(key, [item]);
}

/** Steps in memory. */
export class LiveSteps implements Steps {
  /** By the identity of a file: the callback's reads of it, and the other files of the `each` that have read it. */
  #index: { callback: Map<string, Read[]>; files: Map<string, string[]> } | undefined;

  /** `whole` is the body that the cache has of `steps`, but for the changes in `patch`. */
  constructor(
    private readonly steps: readonly Step[],
    private whole?: Body,
    private patch = new Map<string, Change>(),
  ) {}

  all(): readonly Step[] {
    return this.steps;
  }

  get outline(): Outline[] {
    return this.steps.map(({ context, reads, changes, created }) => ({
      context,
      reads: reads.length > 0,
      writes: changes.size + created.length > 0,
    }));
  }

  get data(): DataEdit[] {
    return this.steps.flatMap(({ data }) => data);
  }

  change(step: number, id: string): Change | undefined {
    return this.steps[step]?.changes.get(id);
  }

  created(step: number, id: string): Entry | undefined {
    return this.steps[step]?.created.find((entry) => entry.id === id);
  }

  readers(ids: ReadonlySet<string>, holds: (read: Read) => boolean, most: number): Readers {
    const index = this.#indexed();
    const files = new Map<string, Read>();
    for (const id of ids) {
      for (const reader of [id].concat(index.files.get(id) ?? [])) {
        const stale = this.change(EACH_STEP, reader)?.reads.find((read) => read.subject === id && !holds(read));
        if (stale && files.set(reader, stale).size > most) break;
      }
    }
    return { files, callback: [...ids].some((id) => index.callback.get(id)?.some((read) => !holds(read))) };
  }

  amend(changes: ReadonlyMap<string, Change>): void {
    const all = this.steps[EACH_STEP]?.changes as Map<string, Change>;
    const { files } = this.#indexed();
    for (const [id, change] of changes) {
      all.set(id, change);
      this.patch.set(id, change);
      for (const { kind, subject } of change.reads) {
        if (kind === 'file' && subject !== id && !files.get(subject)?.includes(id)) addTo(files, subject, id);
      }
    }
  }

  bodies(): Body[] | undefined {
    if (!this.whole || isLarge(this.patch)) [this.whole, this.patch] = [packSteps(this.steps), new Map()];
    return this.whole && withPatch(this.whole, this.patch);
  }

  #indexed(): { callback: Map<string, Read[]>; files: Map<string, string[]> } {
    if (this.#index) return this.#index;
    const [callback, files] = [new Map<string, Read[]>(), new Map<string, string[]>()];
    for (const { reads } of this.steps)
      for (const read of reads) if (read.kind === 'file') addTo(callback, read.subject, read);
    this.steps[EACH_STEP]?.changes.forEach(({ reads }, id) => {
      for (const { kind, subject } of reads) if (kind === 'file' && subject !== id) addTo(files, subject, id);
    });
    this.#index = { callback, files };
    return this.#index;
  }
}
