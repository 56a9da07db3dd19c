import type { Entry } from './fields.js';
import { reversed } from './names.js';
import type { Parts, Row } from './parts.js';
import {
  ByteReader,
  bandKey,
  GLUE,
  isWord,
  isWordKey,
  KINDS,
  type LanguageParts,
  lengthOf,
  linesIn,
  MOST_CHUNKS,
  NAME_BYTES,
  nameIn,
  type Stemmer,
  spellingOf,
  stemOf,
} from './shard-format.js';
import { isWithinOneSlip } from './typos.js';

/** A page as the table knows it, without its text. */
export interface ListedPage {
  language: LanguageIndex;
  number: number;
  /** How many pages come before it in its chunk. */
  place: number;
  /** The number of words in each field. */
  lengths: number[];
}

/** A word with the pages that have it, as its row lists them. */
export type Postings = [word: string, pages: Uint8Array];

/** `prints` are those of the words that come next, unless the word is common. */
type Visitor = (page: ListedPage, field: number, count: number, prints: number[] | undefined) => void;

/** One or two letters can begin a tenth of a large site's words. So many parts of them are loaded. */
const [SHORT, PARTS_FOR_SHORT] = [2, 4];

function nextPage(reader: ByteReader, last: number): number {
  const step = reader.number();
  return step % 2 === 1 ? (step - 1) / 2 : last + (step / 2) * MOST_CHUNKS;
}

/** The table of one language. shard-format.ts describes it. */
export class LanguageIndex {
  readonly pages = new Map<number, ListedPage>();
  #stemmer: Stemmer | undefined;
  #opened: Promise<unknown> | undefined;
  #words: Promise<string[]> | undefined;

  constructor(
    private readonly parts: Parts,
    private readonly names: LanguageParts,
    private readonly fieldCount: number,
  ) {}

  /** Loads what every query needs. */
  open(): Promise<unknown> {
    this.#opened ??= Promise.all([this.#loadPages(), this.#loadStemmer()]);
    return this.#opened;
  }

  /** The words that can be mistyped or hold another. */
  words(): Promise<string[]> {
    this.#words ??= Promise.all(this.names.words.map((name) => this.parts.rows(name))).then((parts) =>
      parts.flat().flatMap(({ value }) => linesIn(value)),
    );
    return this.#words;
  }

  /** The list of words answers if it is loaded anyway, as it is for a typo, which asks about many. */
  async has(word: string): Promise<boolean> {
    if (this.#words && isWord(word)) return (await this.#words).includes(word);
    return (await this.#get(word)) !== undefined;
  }

  async postings(words: readonly string[], kind = ''): Promise<Postings[]> {
    const values = await Promise.all(words.map((word) => this.#get(kind + word)));
    return words.flatMap((word, i): Postings[] => (values[i] ? [[word, values[i]]] : []));
  }

  async postingsStarting(prefix: string): Promise<Postings[]> {
    // Between a word and those that it begins lie its followers, which are many if it is common.
    const most = prefix.length <= SHORT ? PARTS_FOR_SHORT : Infinity;
    const [own, longer] = await Promise.all([
      this.postings([prefix]),
      this.parts.between(this.names.top, `${prefix} `, `${prefix}\uffff`, most),
    ]);
    return [...own, ...longer.flatMap(({ key, value }): Postings[] => (isWordKey(key) ? [[key, value]] : []))];
  }

  named(key: string): Promise<Postings[]> {
    return this.postings([key], KINDS.name);
  }

  /** One slip leaves either the characters before the middle one as they were, or those after it. */
  async namesNear(typed: string): Promise<Postings[]> {
    const characters = [...typed];
    const middle = characters.length >> 1;
    const [opening, ending] = [characters.slice(0, middle).join(''), characters.slice(middle + 1).join('')];
    const [forwards, backwards] = await Promise.all([
      this.#starting(KINDS.name, opening, PARTS_FOR_SHORT),
      this.#starting(KINDS.ending, reversed(ending), PARTS_FOR_SHORT),
    ]);
    const keys = new Set([...forwards.map(({ key }) => key), ...backwards.map(({ key }) => reversed(key))]);
    const near = [...keys].filter((key) => isWithinOneSlip(typed, key));
    return this.postings(near, KINDS.name);
  }

  async filterValues(): Promise<Postings[]> {
    return (await this.#starting(KINDS.filter)).map(({ key, value }) => [key, value]);
  }

  /** Calls `visit` for each field of each page in a word's postings. */
  visit(postings: Uint8Array, visit: Visitor): void {
    const reader = new ByteReader(postings);
    for (let number = 0; !reader.isDone; ) {
      number = nextPage(reader, number);
      const code = reader.number();
      const count = Math.floor((code >>> 1) / this.fieldCount) + 1;
      const prints = code % 2 === 1 ? Array.from({ length: count }, () => reader.short()) : undefined;
      visit(this.pages.get(number) as ListedPage, (code >>> 1) % this.fieldCount, count, prints);
    }
  }

  /** The words that may have the stem of this one. */
  async relatives(written: string): Promise<string[]> {
    if (!this.#stemmer) return [];
    const stem = stemOf(spellingOf(written), this.#stemmer);
    return [stem, ...(await this.#starting(stem + GLUE)).map(({ key }) => key)];
  }

  /** The words of a band that follow a common word, each as its page's number times 65,536, plus its print. */
  async followers(word: string, band: number): Promise<Set<number>> {
    const reader = new ByteReader((await this.#get(bandKey(word, band))) ?? new Uint8Array());
    const followers = new Set<number>();
    for (let number = 0; !reader.isDone; ) {
      number = nextPage(reader, number);
      followers.add(number * 0x10000 + reader.short());
    }
    return followers;
  }

  /** Gives a page's entry, and again with more of its text each time, as long as there is more. It returns the whole. */
  async *entries({ number, place }: ListedPage): AsyncGenerator<Entry, Entry> {
    const all = new ByteReader((await this.#get(KINDS.texts + (number % MOST_CHUNKS))) as Uint8Array);
    for (let before = 0; before < place; before++) all.take(all.number() * NAME_BYTES);
    const names = new ByteReader(all.take(all.number() * NAME_BYTES));
    const next = () => this.parts.text(nameIn(names.take(NAME_BYTES)));
    const entry = (await next()) as Entry;
    let { content } = entry;
    for (; !names.isDone; content += (await next()).content) yield { ...entry, content: `${content} …` };
    return { ...entry, content };
  }

  async #get(key: string): Promise<Uint8Array | undefined> {
    return (await this.parts.between(this.names.top, key, key))[0]?.value;
  }

  /** The rows whose keys start with `lead` and `prefix`. They are given without the lead. */
  async #starting(lead: string, prefix = '', most = Infinity): Promise<Row[]> {
    const rows = await this.parts.between(this.names.top, lead + prefix, `${lead}${prefix}\uffff`, most);
    return rows.map((row) => ({ ...row, key: row.key.slice(lead.length) }));
  }

  async #loadPages(): Promise<void> {
    for (const { value } of await this.#starting(KINDS.pages)) {
      const reader = new ByteReader(value);
      for (let [number, place] = [0, 0]; !reader.isDone; place++) {
        number += reader.number();
        const lengths = Array.from({ length: this.fieldCount }, () => lengthOf(reader.number()));
        this.pages.set(number, { language: this, number, place, lengths });
      }
    }
  }

  async #loadStemmer(): Promise<void> {
    if (this.names.stemmer === undefined) return;
    const { href } = new URL(this.names.stemmer, this.parts.folder);
    try {
      this.#stemmer = (await import(href)).stemmer;
    } catch (error) {
      // An older browser cannot import in a worker, and all else still works in it.
      console.warn(`The search goes on without stems. ${error}`);
    }
  }
}
