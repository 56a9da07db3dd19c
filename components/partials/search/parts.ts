import { nameIn, readPart, TEXT_EXTENSION } from './shard-format.js';

/** Gets a file of the index, or throws. */
export type Load = (url: URL) => Promise<Response>;

export interface Row {
  key: string;
  value: Uint8Array;
  isLink: boolean;
}

/** The files of one index in shards. Each is loaded once, when it is first needed. */
export class Parts {
  readonly #loaded = new Map<string, Promise<unknown>>();

  constructor(
    readonly folder: URL,
    private readonly load: Load,
  ) {}

  /** A piece of a page's content, with what its first line says. */
  text(name: string): Promise<{ content: string }> {
    return this.#once(`${name}.${TEXT_EXTENSION}`, async (response) => {
      const [head = '', content] = (await response.text()).split('\n');
      return { ...JSON.parse(head), content };
    });
  }

  rows(name: string): Promise<Row[]> {
    return this.#once(`${name}.bin`, async (response) => {
      const { keys, offsets, values, areLinks } = readPart(new Uint8Array(await response.arrayBuffer()));
      return keys.map((key, i) => ({ key, value: values.subarray(offsets[i], offsets[i + 1]), isLink: areLinks }));
    });
  }

  /**
   * The rows of the table `top` with keys from `from` to `to`. It goes down the tree a level at a time, so that the parts
   * of a level load side by side, and loads at most `most` of them.
   */
  async between(top: string, from: string, to: string, most = Infinity): Promise<Row[]> {
    let rows = await this.rows(top);
    while (rows[0]?.isLink) {
      const first = rows.findLastIndex(({ key }) => key <= from);
      const links = rows.filter(({ key }, i) => i >= first && key <= to).slice(0, most);
      rows = (await Promise.all(links.map(({ value }) => this.rows(nameIn(value))))).flat();
    }
    return rows.filter(({ key }) => key >= from && key <= to);
  }

  #once<Value>(file: string, read: (response: Response) => Promise<Value>): Promise<Value> {
    if (!this.#loaded.has(file)) this.#loaded.set(file, this.load(new URL(file, this.folder)).then(read));
    return this.#loaded.get(file) as Promise<Value>;
  }
}
