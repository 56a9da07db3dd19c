/** Where a value lies: how many changes back, and which of that one's values it is. */
export type Place = readonly [back: number, index: number];

/** Files have the same few sets of keys. More than this are keys that are really data. */
const MOST_KNOWN = 5000;

const known = new Map<string, Shape>();
/** A node mostly gives one file after another the same keys. */
let last: Shape | undefined;

const isSame = (a: readonly string[], b: readonly string[]): boolean =>
  a.length === b.length && a.every((key, at) => key === b[at]);

/** The keys of some metadata, in their order. Files share it, so asking for a key that a file lacks loads nothing. */
export class Shape {
  readonly places: ReadonlyMap<string, Place>;
  #next: WeakMap<Shape, Shape> | undefined;
  #line: string | undefined;

  /** `removed` are those of `keys` that a change takes away. */
  private constructor(
    readonly keys: readonly string[],
    readonly removed: readonly string[],
    placeOf: (key: string, index: number) => Place = (_, index) => [0, index],
  ) {
    this.places = new Map(keys.map((key, index) => [key, placeOf(key, index)]));
  }

  static of(keys: readonly string[], removed: readonly string[]): Shape {
    if (!last || !isSame(last.keys, keys) || !isSame(last.removed, removed))
      last = Shape.fromLine(JSON.stringify([keys, removed]));
    return last;
  }

  static fromLine(line: string): Shape {
    let shape = known.get(line);
    if (!shape) {
      if (known.size > MOST_KNOWN) known.clear();
      shape = new Shape(...(JSON.parse(line) as [string[], string[]]));
      known.set(shape.line, shape);
    }
    return shape;
  }

  get line(): string {
    this.#line ??= JSON.stringify([this.keys, this.removed]);
    return this.#line;
  }

  /** The shape after a change. */
  with(change: Shape): Shape {
    this.#next ??= new WeakMap();
    let next = this.#next.get(change);
    if (!next) {
      // An object, since that puts keys such as "1" first.
      const places: Record<string, Place> = Object.create(null);
      for (const [key, [back, index]] of this.places) places[key] = [back + 1, index];
      for (const [key, place] of change.places) places[key] = place;
      for (const key of change.removed) delete places[key];
      next = new Shape(Object.keys(places), [], (key) => places[key] as Place);
      this.#next.set(change, next);
    }
    return next;
  }
}
