import type { IFuseOptions } from 'fuse.js';
import { type Candidate, candidatesFor, type StandIn, withPairs } from './candidates.js';
import { type Config, type Entry, type Field, fieldsOf } from './fields.js';
import { LanguageIndex, type Postings } from './language-index.js';
import type { Found } from './messages.js';
import { type Match, matchOf, type Page, pageOf, resultOf } from './page.js';
import type { Parts } from './parts.js';
import { Query, type Term, termsOf } from './query.js';
import { bestFirst, SCATTERED } from './ranking.js';
import { isSpelled, type LanguageParts } from './shard-format.js';
import { include, mayBegin, mayBeTypo, PREFIX, STEM, Vocabulary, WHOLE } from './vocabulary.js';

/** How often the text of the best pages may overturn their order and have further pages loaded. */
const MOST_ROUNDS = 4;

/** Finds the pages that have every word of a query, and loads only what that takes. */
export class ShardSearcher {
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

  async search(text: string, limit: number): Promise<Found> {
    await Promise.all(this.#languages.map((language) => language.open()));
    const terms = termsOf(text);
    if (terms.length === 0) return { total: 0, results: [] };
    const found = await this.#find(text, terms, limit, false);
    // A typo can be a word of its own, as "form" is for "from".
    return found.total === 0 && terms.length > 1 ? this.#find(text, terms, limit, true) : found;
  }

  async #find(text: string, terms: readonly Term[], limit: number, doubt: boolean): Promise<Found> {
    const standIns = await Promise.all(terms.map((term) => this.#standIns(term, doubt)));
    this.#sizes ??= this.#measure();
    let candidates = await withPairs(candidatesFor(standIns, this.#fields, this.#sizes), terms);

    // The tables can take a page for better than it is, but never for worse. Its text settles that.
    const vocabulary = new Vocabulary(this.#options);
    const likenesses = standIns.map((all) =>
      include(
        new Map(),
        all.map(({ word, likeness }) => [word, likeness]),
      ),
    );
    const ask = (): Query => new Query(text, vocabulary, (_, i) => likenesses[i] ?? new Map());
    const read = new Map<Candidate, Page>();
    for (let round = 0; round < MOST_ROUNDS; round++) {
      const unread = candidates
        .sort(bestFirst)
        .slice(0, limit)
        .filter((candidate) => !read.has(candidate));
      if (unread.length === 0) break;
      const lacking = new Set<Candidate>();
      await Promise.all(
        unread.map(async (candidate) => {
          let match: Match | undefined;
          for await (const entry of candidate.page.language.entries(candidate.page)) {
            const page = pageOf(this.locate(entry), this.#fields, vocabulary);
            read.set(candidate, page);
            match = matchOf(page, ask());
            if (match.whole && match.phrase >= candidate.phrase) break;
          }
          candidate.phrase = match?.phrase ?? SCATTERED;
          if (!match?.whole) lacking.add(candidate);
        }),
      );
      candidates = candidates.filter((candidate) => !lacking.has(candidate));
    }
    const query = ask();
    const shown = candidates.sort(bestFirst).flatMap((candidate) => read.get(candidate) ?? []);
    return { total: candidates.length, results: shown.slice(0, limit).map((page) => resultOf(page, query)) };
  }

  /** The term itself, the words that it begins and those of its stem. If that shows it to be no word, it is a typo. */
  async #standIns({ word, written, unfinished }: Term, doubt: boolean): Promise<StandIn[]> {
    const found = new Map(this.#languages.map((language) => [language, new Map<string, StandIn>()]));
    const gather = (
      find: (language: LanguageIndex) => Promise<Postings[]>,
      likenessOf: (word: string) => number,
    ): Promise<unknown> =>
      Promise.all(
        [...found].map(async ([language, known]) => {
          for (const [each, postings] of await find(language)) {
            const likeness = Math.max(each === word ? WHOLE : likenessOf(each), known.get(each)?.likeness ?? 0);
            known.set(each, { word: each, likeness, language, postings });
          }
        }),
      );
    const all = (): StandIn[] => [...found.values()].flatMap((known) => [...known.values()]);

    const begins = mayBegin(word, unfinished, this.#options);
    await Promise.all([
      gather(
        (language) => (begins ? language.postingsStarting(word) : language.postings([word])),
        () => PREFIX,
      ),
      gather(
        async (language) => language.postings(isSpelled(word) ? await language.relatives(written) : []),
        () => STEM,
      ),
    ]);
    const isKnown = all().some(({ likeness }) => unfinished || likeness >= STEM);
    if ((doubt || !isKnown) && mayBeTypo(word, this.#options)) {
      const vocabulary = new Vocabulary(this.#options);
      const neighbours = await Promise.all(this.#languages.map((language) => language.neighbours(word)));
      for (const each of neighbours.flat()) vocabulary.learn(each);
      const meant = vocabulary.resembling(word);
      await gather(
        (language) => language.postings([...meant.keys()]),
        (each) => meant.get(each) as number,
      );
    }
    // Which part arrives first must not decide the order of pages with equal scores.
    return all().sort((a, b) => Number(a.word > b.word) - Number(a.word < b.word));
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
