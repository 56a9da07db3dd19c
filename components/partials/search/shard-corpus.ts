import type { IFuseOptions } from 'fuse.js';
import type { Candidate, Corpus, FilterValue, Name, Reach, Reading } from './corpus.js';
import { type Config, type Entry, type Field, fieldsOf, IN_TITLE } from './fields.js';
import { LanguageIndex, type ListedPage, type Postings } from './language-index.js';
import { matchOf, pageOf, prominenceOf } from './match.js';
import { nameKey, namesOf } from './names.js';
import type { Parts } from './parts.js';
import { type Listed, listedFor, type StandIn, withPairs } from './postings.js';
import { mayBegin, Query, type Term, termsOf } from './query.js';
import { readingOf } from './sections.js';
import { GLUE, isSpelled, type LanguageParts, SHORTEST_PART } from './shard-format.js';
import { type Likeness, likenessOf, PART, STEM, Vocabulary } from './vocabulary.js';

/** The words that hold a term lie all over the index. So many are loaded for a query, the shortest first. */
const MOST_HOLDERS = 120;
/** In characters: enough of a section for a snippet. */
const OPENING = 80;
/** In characters: how far a page is read thoroughly. */
const THOROUGH = 30_000;

/** An index in shards, of which only what a question takes is loaded. */
export class ShardCorpus implements Corpus {
  readonly #options: IFuseOptions<unknown>;
  readonly #fields: Field[];
  readonly #languages: LanguageIndex[];
  #sizes: { pages: number; averages: number[] } | undefined;

  /** `locate` gives an entry the URL that holds on this site. */
  constructor(
    config: Config,
    parts: Parts,
    languages: readonly LanguageParts[],
    private readonly locate: (entry: Entry) => Entry,
  ) {
    this.#options = config.fuseOptions ?? {};
    this.#fields = fieldsOf(config);
    this.#languages = languages.map((names) => new LanguageIndex(parts, names, this.#fields.length));
  }

  async candidates(text: string, reachOf: (term: Term) => Reach): Promise<Candidate[]> {
    const terms = termsOf(text);
    const standInsOf = (term: Term): Promise<StandIn[]> =>
      this.#inEach((language) => this.#standIns(language, term, reachOf(term), MOST_HOLDERS / terms.length));
    const [names, ...standIns] = await Promise.all([
      this.#inEach(async (language) => this.#pagesIn(language, await language.named(nameKey(text)))),
      ...terms.map(standInsOf),
    ]);
    this.#sizes ??= this.#measure();
    const named = new Map(names.sort(([, a], [, b]) => a - b));
    const vocabulary = new Vocabulary();
    const likenesses = standIns.map(
      (all): Likeness =>
        new Map(all.toSorted((a, b) => a.likeness - b.likeness).map((each) => [each.word, each.likeness])),
    );
    const ask = (): Query => new Query(text, vocabulary, (_, i) => likenesses[i] ?? new Map());
    return (await withPairs(listedFor(standIns, this.#fields, this.#sizes), terms)).map((listed) => {
      const read = (thoroughly: boolean) => this.#read(listed, thoroughly ? THOROUGH : 0, vocabulary, ask);
      return Object.assign(listed, { named: named.get(listed.page) ?? 0, read });
    });
  }

  async has(word: string): Promise<boolean> {
    return (await this.#inEach(async (language) => [await language.has(word)])).includes(true);
  }

  async words(): Promise<string[]> {
    return [...new Set(await this.#inEach((language) => language.words()))];
  }

  namesNear(typed: string): Promise<Name[]> {
    return this.#inEach(async (language) =>
      (await language.namesNear(typed)).map((postings) => {
        const [[key], pages] = [postings, this.#pagesIn(language, [postings])];
        const text = async (): Promise<string> => {
          const { value } = await language.entries(pages[0]?.[0] as ListedPage).next();
          return namesOf(value, this.#fields).find(([name]) => nameKey(name) === key)?.[0] ?? key;
        };
        return { key, isTitle: pages.some(([, prominence]) => prominence === IN_TITLE), text };
      }),
    );
  }

  filterValues(): Promise<FilterValue[]> {
    return this.#inEach(async (language) =>
      (await language.filterValues()).map((postings) => {
        const [filter = '', value = ''] = postings[0].split(GLUE);
        return { filter, value, pages: new Set(this.#pagesIn(language, [postings]).map(([page]) => page)) };
      }),
    );
  }

  async #inEach<Item>(find: (language: LanguageIndex) => Promise<Item[]>): Promise<Item[]> {
    const found = this.#languages.map(async (language) => {
      await language.open();
      return find(language);
    });
    return (await Promise.all(found)).flat();
  }

  #pagesIn(language: LanguageIndex, rows: readonly Postings[]): [ListedPage, prominence: number][] {
    const pages: [ListedPage, number][] = [];
    for (const [, postings] of rows)
      language.visit(postings, (page, field) => pages.push([page, this.#fields[field]?.prominence ?? 0]));
    return pages;
  }

  async #standIns(language: LanguageIndex, term: Term, reach: Reach, mostHolders: number): Promise<StandIn[]> {
    const { word: typed, written } = term;
    const begins = reach !== 'exact' && mayBegin(term, this.#options);
    const related = async (): Promise<Postings[]> =>
      language.postings(reach !== 'exact' && isSpelled(typed) ? await language.relatives(written) : []);
    const holding = async (): Promise<Postings[]> => {
      const words = begins && reach === 'parts' && typed.length >= SHORTEST_PART ? await language.words() : [];
      const fitting = words.filter((word) => likenessOf(word, typed) === PART);
      return language.postings(fitting.sort((a, b) => a.length - b.length).slice(0, mostHolders));
    };
    const [own, relatives, holders] = await Promise.all([
      begins ? language.postingsStarting(typed) : language.postings([typed]),
      related(),
      holding(),
    ]);
    const ofStem = new Map(relatives);
    return [...new Map([...own, ...relatives, ...holders])].map(([word, postings]) => {
      const likeness = Math.max(likenessOf(word, typed), ofStem.has(word) ? STEM : 0);
      return { word, likeness, language, postings };
    });
  }

  /** Reads a page until it shows what the table promised, and lowers its rank if it never does. */
  async #read(listed: Listed, least: number, vocabulary: Vocabulary, ask: () => Query): Promise<Reading | undefined> {
    const entries = listed.page.language.entries(listed.page);
    for (;;) {
      const { value: entry, done } = await entries.next();
      if (!done && entry.content.length < least) continue;
      const page = pageOf(this.locate(entry), this.#fields, vocabulary);
      const query = ask();
      const { closeness, phrase } = matchOf(page.fields, query);
      if (!done && (closeness < listed.closeness || phrase < listed.phrase)) continue;
      if (closeness < 0) return undefined;
      const reading = readingOf(page, query);
      if (!done && reading.from + OPENING > entry.content.length) continue;
      listed.phrase = Math.min(listed.phrase, phrase);
      listed.prominence = Math.min(listed.prominence, prominenceOf(page, query, listed.closeness));
      return reading;
    }
  }

  #measure(): { pages: number; averages: number[] } {
    const pages = this.#languages.flatMap((language) => [...language.pages.values()]);
    const averages = this.#fields.map((_, field) => {
      const lengths = pages.map(({ lengths }) => lengths[field] as number).filter((length) => length > 0);
      return lengths.reduce((sum, length) => sum + length, 0) / lengths.length || 1;
    });
    return { pages: pages.length, averages };
  }
}
