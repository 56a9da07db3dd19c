import type { Entry } from './fields.js';
import { reversed } from './names.js';
import type { Parts } from './parts.js';
import {
  ByteReader,
  GLUE,
  type LanguageParts,
  lengthOf,
  NAME_BYTES,
  nameIn,
  pageKey,
  placeKey,
  type Row,
  SHORTEST_PART,
  type Stemmer,
  spellingOf,
  stemOf,
} from './shard-format.js';
import { isWithinOneSlip } from './typos.js';

/** A page as the tables know it, without its text. */
export interface ListedPage {
  language: LanguageIndex;
  number: number;
  /** The number of words in each field. */
  lengths: number[];
}

/** A word with the pages that have it, as its row lists them. */
export type Postings = [word: string, pages: Uint8Array];

/** One or two letters can begin a tenth of a large site's words. So many parts of them are loaded. */
const [SHORT, PARTS_FOR_SHORT] = [2, 8];

const postingsIn = (rows: readonly (Row | undefined)[]): Postings[] =>
  rows.flatMap((row): Postings[] => (row ? [[row.key, row.value]] : []));

/** A key of `tails` as the word that it was made of. */
const wordOf = ({ key }: Row): string => key.split(GLUE).reverse().join('');

/** The tables of one language. shard-format.ts describes them. */
export class LanguageIndex {
  readonly pages = new Map<number, ListedPage>();
  #stemmer: Stemmer | undefined;
  #opened: Promise<unknown> | undefined;

  constructor(
    private readonly parts: Parts,
    private readonly names: LanguageParts,
    private readonly fieldCount: number,
  ) {}

  /** Loads what every query needs. */
  open(): Promise<unknown> {
    this.#opened ??= Promise.all([
      this.#loadPages(),
      this.#loadStemmer(),
      ...[this.names.words, this.names.stems, this.names.names, this.names.texts].map((table) =>
        this.parts.upTo(table, ''),
      ),
    ]);
    return this.#opened;
  }

  async postings(words: readonly string[]): Promise<Postings[]> {
    return postingsIn(await Promise.all(words.map((word) => this.parts.get(this.names.words, word))));
  }

  async postingsStarting(prefix: string): Promise<Postings[]> {
    const most = prefix.length <= SHORT ? PARTS_FOR_SHORT : Infinity;
    return postingsIn(await this.parts.starting(this.names.words, prefix, most));
  }

  /** The words that have a term after their beginning. */
  async holders(term: string): Promise<string[]> {
    if (term.length < SHORTEST_PART) return [];
    const rows = await this.parts.starting(this.names.tails, term.length === SHORTEST_PART ? term + GLUE : term);
    return [...new Set(rows.map(wordOf))];
  }

  async named(key: string): Promise<Postings[]> {
    return postingsIn([await this.parts.get(this.names.names, key)]);
  }

  /** One slip leaves either the characters before the middle one as they were, or those after it. */
  async namesNear(typed: string): Promise<Postings[]> {
    const characters = [...typed];
    const middle = characters.length >> 1;
    const [opening, ending] = [characters.slice(0, middle).join(''), characters.slice(middle + 1).join('')];
    const [forwards, backwards] = await Promise.all([
      this.parts.starting(this.names.names, opening, PARTS_FOR_SHORT),
      this.parts.starting(this.names.endings, reversed(ending), PARTS_FOR_SHORT),
    ]);
    const keys = new Set([...forwards.map(({ key }) => key), ...backwards.map(({ key }) => reversed(key))]);
    const near = [...keys].filter((key) => isWithinOneSlip(typed, key));
    return (await Promise.all(near.map((key) => this.named(key)))).flat();
  }

  async filterValues(): Promise<Postings[]> {
    return postingsIn(await this.parts.starting(this.names.filters, ''));
  }

  /** Calls `visit` for each field of each page in a word's postings. */
  visit(postings: Uint8Array, visit: (page: ListedPage, field: number, count: number) => void): void {
    const reader = new ByteReader(postings);
    for (let number = 0; !reader.isDone; ) {
      number += reader.number();
      const page = this.pages.get(number) as ListedPage;
      for (let more = 1; more === 1; ) {
        const code = reader.number();
        more = code % 2;
        const rest = (code - more) / 2;
        visit(page, rest % this.fieldCount, Math.floor(rest / this.fieldCount) + 1);
      }
    }
  }

  /** The words that may have the stem of this one. */
  async relatives(written: string): Promise<string[]> {
    if (!this.#stemmer) return [];
    const stem = stemOf(spellingOf(written), this.#stemmer);
    const rows = await this.parts.starting(this.names.stems, stem + GLUE);
    return [stem, ...rows.map(({ key }) => key.slice(stem.length + GLUE.length))];
  }

  /** The words among which to look for what a typo meant: those that begin as it does, or differ only there. */
  async neighbours(word: string): Promise<string[]> {
    const [first = '', second = '', ...rest] = word;
    const tail = word.slice(first.length);
    const { letters, tails } = this.names;
    const [alike, changed, dropped, ...others] = await Promise.all([
      this.parts.starting(letters, first),
      this.parts.starting(tails, tail + GLUE, PARTS_FOR_SHORT),
      this.parts.starting(tails, word + GLUE, PARTS_FOR_SHORT),
      this.parts.get(letters, second + first + rest.join('')),
      this.parts.get(letters, tail),
    ]);
    return [...[...alike, ...others].flatMap((row) => row?.key ?? []), ...[...changed, ...dropped].map(wordOf)];
  }

  /** The pairs that are stored with those of a place, each as its page's number times 65,536, plus its print. */
  async pairsAround(place: number): Promise<Set<number>> {
    const reader = new ByteReader(
      (await this.parts.upTo(this.names.pairs, placeKey(place)))?.value ?? new Uint8Array(),
    );
    const pairs = new Set<number>();
    for (let number = 0; !reader.isDone; ) {
      number += reader.number();
      pairs.add(number * 0x10000 + reader.byte() * 256 + reader.byte());
    }
    return pairs;
  }

  /** Gives a page's entry, and again with more of its text each time, as long as there is more. It returns the whole. */
  async *entries({ number }: ListedPage): AsyncGenerator<Entry, Entry> {
    const names = new ByteReader(((await this.parts.get(this.names.texts, pageKey(number))) as Row).value);
    const next = <Value>(): Promise<Value> => this.parts.json(nameIn(names.take(NAME_BYTES)));
    const entry = await next<Entry>();
    let { content } = entry;
    for (; !names.isDone; content += await next<string>()) yield { ...entry, content: `${content} …` };
    return { ...entry, content };
  }

  async #loadPages(): Promise<void> {
    for (const { value } of await this.parts.starting(this.names.lengths, '')) {
      const reader = new ByteReader(value);
      let number = 0;
      const pages = Array.from({ length: reader.number() }, (): ListedPage => {
        number += reader.number();
        return { language: this, number, lengths: [] };
      });
      for (let field = 0; field < this.fieldCount; field++) {
        const isUsed = reader.byte() === 1;
        for (const { lengths } of pages) lengths.push(isUsed ? lengthOf(reader.byte()) : 0);
      }
      for (const page of pages) this.pages.set(page.number, page);
    }
  }

  async #loadStemmer(): Promise<void> {
    if (this.names.stemmer === undefined) return;
    const { href } = new URL(`${this.names.stemmer}.js`, this.parts.folder);
    try {
      this.#stemmer = (await import(href)).stemmer;
    } catch (error) {
      // An older browser cannot import in a worker, and all else still works in it.
      console.warn(`The search goes on without stems. ${error}`);
    }
  }
}
