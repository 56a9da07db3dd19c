import { nameIn, type Row, rowsIn, TEXT_EXTENSION } from './shard-format.js';

/** Gets a file of the index, or throws. */
export type Load = (url: URL) => Promise<Response>;

/** The files of one index in shards. Each is loaded once, when it is first needed. */
export class Parts {
  readonly #loaded = new Map<string, Promise<unknown>>();

  constructor(
    readonly folder: URL,
    private readonly load: Load,
  ) {}

  json<Value>(name: string): Promise<Value> {
    return this.#once(`${name}.${TEXT_EXTENSION}`, (response) => response.json());
  }

  /** The rows of the table `top` whose keys start with `prefix`. `most` limits the parts that are loaded for them. */
  async starting(top: string | undefined, prefix: string, most = Infinity): Promise<Row[]> {
    const rows = await this.#between(top, prefix, `${prefix}\uffff`, most);
    return rows.filter(({ key }) => key.startsWith(prefix));
  }

  /** The last row whose key is not after `key`. */
  async upTo(top: string | undefined, key: string): Promise<Row | undefined> {
    return (await this.#between(top, key, key, 1))[0];
  }

  async get(top: string | undefined, key: string): Promise<Row | undefined> {
    const row = await this.upTo(top, key);
    return row?.key === key ? row : undefined;
  }

  /** Goes down the tree a level at a time, so that the parts of a level load side by side. */
  async #between(top: string | undefined, from: string, to: string, most: number): Promise<Row[]> {
    let rows = top === undefined ? [] : await this.#rows(top);
    for (;;) {
      const first = rows.findLastIndex(({ key }) => key <= from);
      let links = 0;
      rows = rows.filter(({ key, isLink }, i) => i >= first && key <= to && (!isLink || links++ < most));
      if (links === 0) return rows;
      rows = (await Promise.all(rows.map((row) => (row.isLink ? this.#rows(nameIn(row.value)) : row)))).flat();
    }
  }

  #rows(name: string): Promise<Row[]> {
    return this.#once(`${name}.bin`, async (response) => rowsIn(new Uint8Array(await response.arrayBuffer())));
  }

  #once<Value>(file: string, read: (response: Response) => Promise<Value>): Promise<Value> {
    if (!this.#loaded.has(file)) this.#loaded.set(file, this.load(new URL(file, this.folder)).then(read));
    return this.#loaded.get(file) as Promise<Value>;
  }
}
