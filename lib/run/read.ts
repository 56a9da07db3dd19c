import { fingerprint } from '../tree/encoding.js';
import type { Entry } from '../tree/entry.js';
import { getField, isPlainObject } from '../tree/fields.js';
import { shorten } from '../tree/hash.js';
import type { Tree } from '../tree/tree.js';
import { survey } from '../tree/value.js';
import type { Aspects } from './aspects.js';

/**
 * | Kind   | Subject                  | What was seen                              |
 * | ------ | ------------------------ | ------------------------------------------ |
 * | `file` | an identity              | some aspects of that file                  |
 * | `path` | a path                   | that no file is there                      |
 * | `id`   | an identity              | that no file has it                        |
 * | `list` | a pattern, as JSON       | the matching paths                         |
 * | `data` | keys into data, as JSON  | the value there, or that it is an object   |
 * | `keys` | keys into data, as JSON  | the keys of the object there               |
 * | `disk` | a path from `cwd`        | the file or folder there, outside any tree |
 */
export type ReadKind = 'file' | 'path' | 'id' | 'list' | 'data' | 'keys' | 'disk';

/** All that a callback can read. */
export interface World {
  /** The node's input, then the trees that it uses. */
  readonly trees: readonly Tree[];
  readonly disk: { observe(path: string): string };
}

/** One thing that a callback looked at, and what it saw. Files that read the same thing share one of these. */
export class Read {
  #value: string | undefined;
  #checkedIn = 0;
  #held = false;

  /** `slot` is the tree's place in `World.trees`. A `file` read has its value, or the entry to take it from. */
  constructor(
    readonly slot: number,
    readonly kind: ReadKind,
    readonly subject: string,
    value: string | undefined,
    readonly aspects: Aspects | undefined = undefined,
    public seen: Entry | undefined = undefined,
  ) {
    this.#value = value;
  }

  get value(): string {
    this.#value ??= (this.aspects as Aspects).observe(this.seen as Entry);
    return this.#value;
  }

  /** Whether reading again would give the same answer. */
  holds(check: Check): boolean {
    if (this.#checkedIn !== check.number) {
      this.#held = this.aspects
        ? this.#fileHolds(check.world, this.aspects)
        : this.value === observe(this, check.world);
      this.#checkedIn = check.number;
    }
    return this.#held;
  }

  #fileHolds({ trees }: World, aspects: Aspects): boolean {
    const tree = trees[this.slot] as Tree;
    const entry = tree.find(this.subject);
    if (!entry) return false;
    if (entry === this.seen) return true;
    if (tree.aside && aspects.facets.includes('at') && tree.get(entry.path) !== entry) return false;
    if (aspects.observe(entry) !== this.value) return false;
    this.seen = entry;
    return true;
  }
}

/** One pass of checking reads against a world, in which each read is checked once. */
export class Check {
  static #count = 0;
  /** Reads remember the pass by number, so as not to keep its trees alive. */
  readonly number = ++Check.#count;

  constructor(readonly world: World) {}

  /** The first read that no longer holds. `own` is a file that is known to be in the input. */
  firstStale(reads: readonly Read[], own?: Entry): Read | undefined {
    for (const read of reads) {
      if (!(own !== undefined && read.seen === own && read.slot === 0) && !read.holds(this)) return read;
    }
    return undefined;
  }
}

function dataAt(tree: Tree, keys: string): unknown {
  return (JSON.parse(keys) as string[]).reduce(getField, tree.data as unknown);
}

/** What a read of any kind but `file` sees in `world`. */
export function observe({ slot, kind, subject }: Pick<Read, 'slot' | 'kind' | 'subject'>, world: World): string {
  if (kind === 'disk') return world.disk.observe(subject);
  const tree = world.trees[slot] as Tree;
  if (kind === 'path') return tree.get(subject) ? 'present' : '';
  if (kind === 'id') return tree.find(subject) ? 'present' : '';
  if (kind === 'list') return tree.list(JSON.parse(subject)).hash;
  const value = dataAt(tree, subject);
  if (isPlainObject(value)) return kind === 'keys' ? shorten(JSON.stringify(Object.keys(value))) : 'object';
  // A list of pages also changes when one of them leaves the tree.
  const gone = survey(value).links.filter(({ id }) => !tree.find(id));
  return fingerprint(value) + shorten(gone.map(({ id }) => id).join('\0'));
}
