import type { IFuseOptions } from 'fuse.js';
import type { Candidate, Corpus, FilterValue, Name, Reach } from './corpus.js';
import { type Config, type Entry, fieldsOf, IN_TITLE, withHeadings } from './fields.js';
import { matchOf, type Page, pageOf, prominenceOf } from './match.js';
import { nameKey, namesOf } from './names.js';
import { mayBegin, Query, type Term } from './query.js';
import { rarityOf, strengthOf } from './ranking.js';
import { readingOf } from './sections.js';
import { isWithinOneSlip } from './typos.js';
import { type Likeness, likenessOf, Vocabulary, WHOLE } from './vocabulary.js';

/**
 * An index that is loaded whole. The text is kept as numbers, one for each word, so a query is matched against the
 * vocabulary once and the pages are then only looked up in a table.
 */
export class WholeCorpus implements Corpus {
  readonly #options: IFuseOptions<unknown>;
  readonly #vocabulary = new Vocabulary();
  readonly #pages: Page[];
  readonly #averageLengths = new Map<string, number>();
  /** By key, a name's text, and how prominent it is in each page that has it. */
  readonly #names = new Map<string, { text: string; pages: Map<Page, number> }>();

  constructor(config: Config, entries: readonly Entry[]) {
    this.#options = config.fuseOptions ?? {};
    const searched = fieldsOf(withHeadings(config));
    this.#pages = entries.map((entry) => pageOf(entry, searched, this.#vocabulary));
    for (const { name } of searched) {
      const fields = this.#pages.flatMap((page) => page.fields.filter((field) => field.name === name));
      this.#averageLengths.set(name, fields.reduce((sum, { ids }) => sum + ids.length, 0) / fields.length || 1);
    }
    for (const page of this.#pages) {
      for (const [text, field] of namesOf(page.entry, searched)) {
        const key = nameKey(text);
        const name = this.#names.get(key) ?? { text, pages: new Map<Page, number>() };
        name.pages.set(page, Math.max(name.pages.get(page) ?? 0, searched[field]?.prominence ?? 0));
        this.#names.set(key, name);
      }
    }
  }

  async candidates(text: string, reachOf: (term: Term) => Reach): Promise<Candidate[]> {
    const query = new Query(text, this.#vocabulary, (term) => this.#standIns(term, reachOf(term)));
    const matches = this.#pages.map((page) => ({ page, ...matchOf(page.fields, query) }));
    const rarities = query.terms.map((_, term) =>
      rarityOf(matches.filter(({ seen }) => seen & (1 << term)).length, matches.length),
    );
    const named = this.#names.get(nameKey(text))?.pages;
    return matches
      .filter(({ closeness }) => closeness >= 0)
      .map(({ page, counts, closeness, phrase }) => {
        let score = 0;
        for (const [i, field] of page.fields.entries()) {
          const length = field.ids.length / (this.#averageLengths.get(field.name) as number);
          for (const [term, count] of (counts[i] as number[]).entries())
            score += strengthOf(field, count, length) * (rarities[term] as number);
        }
        const prominence = prominenceOf(page, query, closeness);
        const read = async () => readingOf(page, query);
        return { page, named: named?.get(page) ?? 0, closeness, prominence, phrase, score, read };
      });
  }

  async has(word: string): Promise<boolean> {
    return this.#vocabulary.idOf(word) !== undefined;
  }

  async words(): Promise<readonly string[]> {
    return this.#vocabulary.words;
  }

  async namesNear(typed: string): Promise<Name[]> {
    return [...this.#names]
      .filter(([key]) => isWithinOneSlip(typed, key))
      .map(([key, { text, pages }]) => ({
        key,
        isTitle: [...pages.values()].includes(IN_TITLE),
        text: async () => text,
      }));
  }

  async filterValues(): Promise<FilterValue[]> {
    return this.#pages.flatMap((page) =>
      Object.entries(page.entry.filters ?? {}).flatMap(([filter, values]) =>
        values.map((value) => ({ filter, value, pages: new Set([page]) })),
      ),
    );
  }

  /** With all words at hand, parts cost nothing more than beginnings. */
  #standIns(term: Term, reach: Reach): Likeness {
    const found: Likeness = new Map([[term.word, WHOLE]]);
    if (reach === 'exact' || !mayBegin(term, this.#options)) return found;
    for (const word of this.#vocabulary.words) {
      const likeness = likenessOf(word, term.word);
      if (likeness > 0) found.set(word, likeness);
    }
    return found;
  }
}
