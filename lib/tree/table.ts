import { type Codec, type Opened, Stored, type Writer } from './stored.js';

/** A look-up loads, and a change copies and saves, a leaf of about this many rows. */
const LEAF_SIZE = 128;

/** The rows from the key `first` up to the next leaf's. */
interface Leaf<Value> {
  readonly first: string;
  rows: Map<string, Value> | undefined;
  /** In place of `rows`, till one is asked for. Most leaves of a clean build are only saved. */
  list?: [keys: string[], values: Value[]];
  stored: Stored | undefined;
  /** The one table that may still write to it. */
  readonly owner: object | undefined;
}

/** The number of rows, then the first key and the reference of each leaf. */
export type TableJson = [size: number, ...leaves: [first: string, ref: number][]];

// biome-ignore lint/suspicious/noExplicitAny: a table does not care what its rows look like as JSON
type RowCodec<Value> = Codec<Value, any>;

/** For rows that are JSON as they are. */
export function plainRows<Value>(): RowCodec<Value> {
  return { write: (value) => value, read: (json) => json };
}

/**
 * A map from text to immutable values whose cost follows its use: forking it copies nothing, and only the leaves that
 * are touched are loaded from the cache, copied or saved again. A table is not written to once it has been forked or saved.
 */
export class Table<Value> {
  size = 0;
  #leaves: Leaf<Value>[];
  /** Stands for this table in its leaves, which so do not keep its other leaves alive. */
  readonly #mark = {};
  #ownsList = false;
  /** The leaf that was last asked for. Files are mostly gone through in order. */
  #last = 0;

  constructor(
    private readonly codec: RowCodec<Value>,
    leaves: Leaf<Value>[] = [],
  ) {
    this.#leaves = leaves;
  }

  static read<Value>(codec: RowCodec<Value>, [size, ...leaves]: TableJson, { refs }: Opened): Table<Value> {
    const table = new Table(
      codec,
      leaves.map(([first, ref]) => ({ first, rows: undefined, stored: refs[ref] as Stored, owner: undefined })),
    );
    table.size = size;
    return table;
  }

  write(writer: Writer): TableJson {
    this.#balance();
    return [this.size, ...this.#leaves.map((leaf): [string, number] => [leaf.first, writer.ref(this.#store(leaf))])];
  }

  fork(): Table<Value> {
    this.#balance();
    const table = new Table(this.codec, this.#leaves);
    table.size = this.size;
    return table;
  }

  get(key: string): Value | undefined {
    return this.size === 0 ? undefined : this.#rowsOf(this.#leaves[this.#placeOf(key)] as Leaf<Value>).get(key);
  }

  set(key: string, value: Value): void {
    const rows = this.#writable(key);
    this.size -= rows.size;
    this.size += rows.set(key, value).size;
  }

  /** As `set`, for a key that is known to be new. A table that is only added to needs no map. */
  add(key: string, value: Value): void {
    if (this.#leaves.length === 0) {
      this.#leaves = [{ first: '', rows: undefined, list: [[], []], stored: undefined, owner: this.#mark }];
      this.#ownsList = true;
    }
    const { list, owner } = this.#leaves[0] as Leaf<Value>;
    if (!list || owner !== this.#mark) this.set(key, value);
    else {
      list[0].push(key);
      this.size = list[1].push(value);
    }
  }

  delete(key: string): void {
    if (this.get(key) !== undefined && this.#writable(key).delete(key)) this.size--;
  }

  /** In no particular order. Rows may be set or deleted meanwhile. */
  forEach(visit: (value: Value, key: string) => void): void {
    for (const leaf of this.#leaves.slice()) {
      const { list } = leaf;
      if (list) for (let at = 0; at < list[0].length; at++) visit(list[1][at] as Value, list[0][at] as string);
      else this.#rowsOf(leaf).forEach(visit);
    }
  }

  keys(): string[] {
    return this.#leaves.flatMap((leaf) => leaf.list?.[0] ?? [...this.#rowsOf(leaf).keys()]);
  }

  /** The rows whose keys have this prefix, in order. A leaf is loaded only when it is reached. */
  *sorted(prefix = ''): Generator<[key: string, value: Value]> {
    for (const rows of this.#around(prefix))
      for (const key of [...rows.keys()].sort()) if (key.startsWith(prefix)) yield [key, rows.get(key) as Value];
  }

  /** In no particular order. */
  keysStartingWith(prefix: string): string[] {
    const keys: string[] = [];
    for (const rows of this.#around(prefix)) for (const key of rows.keys()) if (key.startsWith(prefix)) keys.push(key);
    return keys;
  }

  hasKeyStartingWith(prefix: string): boolean {
    for (const rows of this.#around(prefix)) for (const key of rows.keys()) if (key.startsWith(prefix)) return true;
    return false;
  }

  /** Loads every row, so that the table outlives the cache. */
  load(): void {
    for (const leaf of this.#leaves) this.#rowsOf(leaf);
  }

  /** Writes the rows now and lets go of them, for a table that is not likely to be asked again before it is saved. */
  seal(): void {
    this.#balance();
    for (const leaf of this.#leaves) {
      if (leaf.stored) continue;
      leaf.stored = Stored.sealed(storeRows(leaf, this.codec).flat());
      leaf.rows = leaf.list = undefined;
    }
  }

  /** The rows of the leaves that may have keys with this prefix. */
  *#around(prefix: string): Generator<Map<string, Value>> {
    this.#balance();
    const start = this.#placeOf(prefix);
    for (let at = start; at === start || this.#leaves[at]?.first.startsWith(prefix); at++) {
      const leaf = this.#leaves[at];
      if (leaf) yield this.#rowsOf(leaf);
    }
  }

  #placeOf(key: string): number {
    const leaves = this.#leaves;
    if (leaves.length < 2) return 0;
    const last = leaves[this.#last];
    const next = leaves[this.#last + 1];
    if (last && last.first <= key && (!next || key < next.first)) return this.#last;
    let low = 0;
    for (let high = leaves.length - 1; low < high; ) {
      const middle = (low + high + 1) >> 1;
      if ((leaves[middle] as Leaf<Value>).first <= key) low = middle;
      else high = middle - 1;
    }
    this.#last = low;
    return low;
  }

  #rowsOf(leaf: Leaf<Value>): Map<string, Value> {
    if (leaf.rows) return leaf.rows;
    const rows = new Map<string, Value>();
    if (leaf.list) {
      const [keys, values] = leaf.list;
      for (let at = 0; at < keys.length; at++) rows.set(keys[at] as string, values[at] as Value);
    } else {
      const opened = (leaf.stored as Stored).open();
      const json = opened.json as unknown[];
      for (let at = 0; at < json.length; at += 2) {
        const key = json[at] as string;
        rows.set(key, this.codec.read(json[at + 1], opened, key));
      }
    }
    [leaf.rows, leaf.list] = [rows, undefined];
    return rows;
  }

  #writable(key: string): Map<string, Value> {
    if (!this.#ownsList) [this.#leaves, this.#ownsList] = [this.#leaves.slice(), true];
    const at = this.#placeOf(key);
    const leaf = this.#leaves[at];
    if (leaf?.owner === this.#mark) return this.#rowsOf(leaf);
    const rows = new Map(leaf && this.#rowsOf(leaf));
    this.#leaves[at] = { first: leaf?.first ?? '', rows, stored: undefined, owner: this.#mark };
    return rows;
  }

  /** A leaf grows without bound while it is written to, so that a clean build pays for one plain map. This cuts it up. */
  #balance(): void {
    if (!this.#ownsList) return;
    this.#ownsList = false;
    this.#leaves = this.#leaves.flatMap((leaf) => {
      const { rows, list, owner } = leaf;
      const size = rows?.size ?? list?.[0].length ?? 0;
      if (owner !== this.#mark) return leaf;
      if (size <= 2 * LEAF_SIZE) return size === 0 ? [] : leaf;
      return rows ? cut([...rows.keys()], [...rows.values()]) : cut(...(list as [string[], Value[]]));
    });
  }

  #store(leaf: Leaf<Value>): Stored {
    leaf.stored ??= storeRows(leaf, this.codec);
    return leaf.stored;
  }
}

function cut<Value>(keys: readonly string[], values: readonly Value[]): Leaf<Value>[] {
  const order = keys.map((_, at) => at).sort((a, b) => ((keys[a] as string) < (keys[b] as string) ? -1 : 1));
  const leaves: Leaf<Value>[] = [];
  for (let start = 0; start < order.length; start += LEAF_SIZE) {
    const part = order.slice(start, start + LEAF_SIZE);
    const list: Leaf<Value>['list'] = [part.map((at) => keys[at] as string), part.map((at) => values[at] as Value)];
    leaves.push({ first: list[0][0] as string, rows: undefined, list, stored: undefined, owner: undefined });
  }
  return leaves;
}

function storeRows<Value>(leaf: Leaf<Value>, codec: RowCodec<Value>): Stored {
  return Stored.of((writer) => {
    const json: unknown[] = [];
    const add = (value: Value, key: string): void => void json.push(key, codec.write(value, writer));
    const { rows, list } = leaf;
    if (list) for (let at = 0; at < list[0].length; at++) add(list[1][at] as Value, list[0][at] as string);
    else rows?.forEach(add);
    return json;
  });
}
