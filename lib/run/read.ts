import type { Content } from '../tree/content.js';
import { fingerprint } from '../tree/encoding.js';
import type { Entry } from '../tree/entry.js';
import { getField, isPlainObject } from '../tree/fields.js';
import { hash, shorten } from '../tree/hash.js';
import type { Tree } from '../tree/tree.js';
import { survey } from '../tree/value.js';
import type { Aspects } from './aspects.js';
import { havingIn } from './having.js';

/**
 * | Kind     | Subject                   | What was seen                              |
 * | -------- | ------------------------- | ------------------------------------------ |
 * | `file`   | an identity               | some aspects of that file                  |
 * | `path`   | a path                    | that no file is there                      |
 * | `id`     | an identity               | that no file has it                        |
 * | `stem`   | a path without extension  | the identities of the files that began so  |
 * | `list`   | a pattern, as JSON        | the matching paths                         |
 * | `having` | a key of metadata         | the paths of the files that have it        |
 * | `data`   | keys into data, as JSON   | the value there, or that it is an object   |
 * | `keys`   | keys into data, as JSON   | the keys of the object there               |
 * | `disk`   | a path from `cwd`         | the file or folder there, outside any tree |
 * | `env`    | a name                    | that variable of the environment           |
 * | `clock`  | a time in milliseconds    | whether it has passed                      |
 * | `call`   | a function with arguments | its answer                                 |
 */
export type ReadKind =
  'file' | 'path' | 'id' | 'stem' | 'list' | 'having' | 'data' | 'keys' | 'disk' | 'env' | 'clock' | 'call';

/** All that a callback can read. */
export interface World {
  /** The node's input, then the trees that it uses. */
  readonly trees: readonly Tree[];
  readonly disk: { observe(path: string): string; clock: { hasPassed(time: number): boolean } };
  readonly calls: { observe(read: Read, world: World): string };
}

/** One thing that a callback looked at, and what it saw. Files that read the same thing share one of these. */
export class Read {
  /** Who made it, see readers.ts. It is added to only by the step that makes the read. */
  readers: readonly number[] = NOBODY;
  /** For a call: the long texts among its arguments. For `having`: the paths. */
  texts: readonly Content[] | undefined;
  /** The serial number of the scope that last made it. */
  user = 0;
  /** The serial number of the one index that may still add to its readers. */
  index = 0;
  #value: string | undefined;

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

  /** The same read, as made by `readers`. */
  by(readers: readonly number[]): Read {
    const read = new Read(this.slot, this.kind, this.subject, this.#value, this.aspects, this.seen);
    read.readers = readers;
    read.texts = this.texts;
    return read;
  }

  /** Whether reading again would give the same answer. */
  holds(world: World): boolean {
    const { aspects, subject } = this;
    if (!aspects)
      return this.value === (this.kind === 'call' ? world.calls.observe(this, world) : observe(this, world));
    const tree = world.trees[this.slot] as Tree;
    const entry = aspects.facets.includes('at') ? tree.own(subject) : tree.find(subject);
    return entry !== undefined && this.holdsFor(entry);
  }

  /** For a `file` read, given that file as it is now. */
  holdsFor(entry: Entry): boolean {
    if (entry === this.seen) return true;
    if ((this.aspects as Aspects).observe(entry) !== this.value) return false;
    this.seen = entry;
    return true;
  }
}

const NOBODY: readonly number[] = Object.freeze([]);

export function dataAt(tree: Tree, keys: string): unknown {
  return (JSON.parse(keys) as string[]).reduce(getField, tree.data as unknown);
}

/** What a read of any kind but `file` and `call` sees in `world`. */
export function observe({ slot, kind, subject }: Pick<Read, 'slot' | 'kind' | 'subject'>, world: World): string {
  if (kind === 'disk') return world.disk.observe(subject);
  // Hashed however short, since it may be a secret.
  if (kind === 'env') return hash(JSON.stringify([subject, process.env[subject]]));
  if (kind === 'clock') return world.disk.clock.hasPassed(Number(subject)) ? 'passed' : '';
  const tree = world.trees[slot] as Tree;
  if (kind === 'path') return tree.get(subject) ? 'present' : '';
  if (kind === 'id') return tree.find(subject) ? 'present' : '';
  if (kind === 'stem')
    return shorten(
      String(
        tree
          .from(subject)
          .map(({ id }) => id)
          .sort(),
      ),
    );
  if (kind === 'list') return tree.list(JSON.parse(subject)).hash;
  if (kind === 'having') return havingIn(tree, subject).listed.hash;
  const value = dataAt(tree, subject);
  if (isPlainObject(value)) return kind === 'keys' ? shorten(JSON.stringify(Object.keys(value))) : 'object';
  // A list of pages also changes when one of them leaves the tree.
  const gone = [...survey(value).ids].filter((id) => !tree.find(id));
  return fingerprint(value) + shorten(gone.join('\0'));
}
