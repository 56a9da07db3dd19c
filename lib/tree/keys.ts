/** Sites with more lists of keys than this make up keys as they go, and gain nothing by sharing them. */
const MOST_LISTS = 5000;

const byName = new Map<string, Keys>();

/** A list of keys of metadata. Pages have the same few lists, so each is made once, and finding a key is one look-up. */
export class Keys {
  static readonly none: Keys = new this('[]');

  readonly list: readonly string[];
  readonly #places: ReadonlyMap<string, number>;
  /** What `and` has given, by its argument. */
  readonly #unions = new Map<Keys, Keys>();

  /** `name` is the list as JSON. */
  private constructor(readonly name: string) {
    this.list = JSON.parse(name);
    this.#places = new Map(this.list.map((key, place) => [key, place]));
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

  placeOf(key: string): number | undefined {
    return this.#places.get(key);
  }

  /** These keys, and then those of `other` that are new. */
  and(other: Keys): Keys {
    let union = this.#unions.get(other);
    if (!union) {
      if (this.#unions.size > MOST_LISTS) this.#unions.clear();
      union = Keys.of([...new Set([...this.list, ...other.list])]);
      this.#unions.set(other, union);
    }
    return union;
  }
}

let last: Keys = Keys.none;
