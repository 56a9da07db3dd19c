/** Sites with more lists of keys than this make up keys as they go, and gain nothing by sharing them. */
const MOST_LISTS = 5000;

const byName = new Map<string, Keys>();

/** A list of keys of metadata. Pages have the same few lists, so each is made once. */
export class Keys {
  static readonly none: Keys = new this('[]');

  readonly list: readonly string[];

  /** `name` is the list as JSON. */
  private constructor(readonly name: string) {
    this.list = JSON.parse(name);
  }

  static named(name: string): Keys {
    let keys = byName.get(name);
    if (!keys) {
      if (byName.size > MOST_LISTS) byName.clear();
      keys = new Keys(name);
      byName.set(name, keys);
    }
    return keys;
  }

  static of(list: readonly string[]): Keys {
    const known = last.list;
    // A step gives one file after another the same keys.
    if (list.length !== known.length || list.some((key, place) => key !== known[place]))
      last = Keys.named(JSON.stringify(list));
    return last;
  }
}

let last: Keys = Keys.none;

/** Where a key is in a chain of changes: how many changes back, and at which place among the keys of that one. */
interface Slot {
  readonly depth: number;
  readonly place: number;
}

/** The keys of a whole chain of changes. Pages share these too, so finding a key is one look-up. */
export class Shape {
  static readonly none: Shape = new this(new Map());

  /** What `with` has given, by its argument. */
  readonly #next = new Map<Keys, Shape>();
  #list: readonly string[] | undefined;

  private constructor(readonly slots: ReadonlyMap<string, Slot>) {}

  /** In the order that an object would have them in. */
  get list(): readonly string[] {
    this.#list ??= Object.keys(Object.fromEntries(this.slots));
    return this.#list;
  }

  with(keys: Keys): Shape {
    let shape = this.#next.get(keys);
    if (!shape) {
      if (++shapes % MOST_LISTS === 0) Shape.none.#next.clear();
      const slots = new Map([...this.slots].map(([key, { depth, place }]) => [key, { depth: depth + 1, place }]));
      for (const [place, key] of keys.list.entries()) slots.set(key, { depth: 0, place });
      shape = new Shape(slots);
      this.#next.set(keys, shape);
    }
    return shape;
  }
}

let shapes = 0;
