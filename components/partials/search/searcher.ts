import { type Config, type Entry, fieldsOf } from './fields.js';
import type { Found } from './messages.js';
import { matchOf, type Page, pageOf, resultOf } from './page.js';
import { Query } from './query.js';
import { bestFirst, rarityOf, strengthOf } from './ranking.js';
import { Vocabulary } from './vocabulary.js';

/**
 * Finds the pages that have every word of a query, in an index that is loaded whole. The text is kept as numbers, one
 * for each word, so a query is matched against the vocabulary once and the pages are then only looked up in a table.
 */
export class Searcher {
  readonly #vocabulary: Vocabulary;
  readonly #pages: Page[];
  readonly #averageLengths = new Map<string, number>();

  constructor({ config, entries }: { config: Config; entries: Entry[] }) {
    this.#vocabulary = new Vocabulary(config.fuseOptions ?? {});
    const searched = fieldsOf(config);
    this.#pages = entries.map((entry) => pageOf(entry, searched, this.#vocabulary));
    for (const { name } of searched) {
      const fields = this.#pages.flatMap((page) => page.fields.filter((field) => field.name === name));
      this.#averageLengths.set(name, fields.reduce((sum, { ids }) => sum + ids.length, 0) / fields.length || 1);
    }
  }

  search(text: string, limit: number): Found {
    const vocabulary = this.#vocabulary;
    const ask = (doubt: boolean): Query =>
      new Query(text, vocabulary, ({ word, unfinished }) => vocabulary.standIns(word, unfinished, doubt));
    let query = ask(false);
    let pages = query.terms.length > 0 ? this.#rank(query) : [];
    if (pages.length === 0 && query.terms.length > 1) {
      // A typo can be a word of its own, as "form" is for "from".
      query = ask(true);
      pages = this.#rank(query);
    }
    return { total: pages.length, results: pages.slice(0, limit).map((page) => resultOf(page, query)) };
  }

  #rank(query: Query): Page[] {
    const matches = this.#pages.map((page) => ({ page, ...matchOf(page, query) }));
    const rarities = query.terms.map((_, term) =>
      rarityOf(matches.filter(({ seen }) => seen & (1 << term)).length, matches.length),
    );
    return matches
      .filter(({ whole }) => whole)
      .map(({ page, counts, phrase }) => {
        let score = 0;
        for (const [i, field] of page.fields.entries()) {
          const length = field.ids.length / (this.#averageLengths.get(field.name) as number);
          for (const [term, count] of (counts[i] as number[]).entries())
            score += strengthOf(field, count, length) * (rarities[term] as number);
        }
        return { page, phrase, score };
      })
      .sort(bestFirst)
      .map(({ page }) => page);
  }
}
