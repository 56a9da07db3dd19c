import type { Entry, Index } from './load-index.js';
import type { Found, Result } from './messages.js';
import { Query } from './query.js';
import { bestPlace, marked, type Passage, snippetOf } from './snippet.js';
import { Vocabulary } from './vocabulary.js';

interface Field extends Passage {
  name: string;
  weight: number;
}

interface Page {
  entry: Entry;
  fields: Field[];
}

/** How a page matches. */
interface Match {
  page: Page;
  /** For each term, the weight of the fields that have it. */
  strengths: number[];
  /** The terms that it has, as bits. */
  seen: number;
  /** The terms that it has straight after the one before. */
  paired: number;
  /** 1 if the whole query is there in a row, and 2 if also letter for letter. */
  phrase: number;
}

/** The usual constants of BM25: how soon repeats stop counting, and how much a long field is discounted. */
const [SATURATION, LENGTH_EFFECT] = [1.2, 0.75];
/** In a title or a list of tags, once is nearly all that a word can be there. */
const SHORT_SATURATION = 0.3;

/** The weight of each field: those of `keys`, and the other `contentFields` as much as the lightest key. */
function weightsOf({ fuseOptions, contentFields = [] }: Index['config']): Map<string, number> {
  const weights = new Map<string, number>();
  for (const key of fuseOptions?.keys ?? ['title', 'content']) {
    const { name, weight = 1 } = typeof key === 'string' || Array.isArray(key) ? { name: key } : key;
    weights.set([name].flat().join('.'), weight);
  }
  const lightest = weights.size > 0 ? Math.min(...weights.values()) : 1;
  for (const name of contentFields) if (!weights.has(name)) weights.set(name, lightest);
  return weights;
}

function textAt(value: unknown, path: readonly string[]): string {
  if (Array.isArray(value)) return value.map((item) => textAt(item, path)).join(', ');
  if (typeof value !== 'object' || value === null) return path.length === 0 ? String(value ?? '') : '';
  const fields = new Map(Object.entries(value));
  if (path.length === 0) return textAt([...fields.values()], []);
  return fields.has(path.join('.'))
    ? textAt(fields.get(path.join('.')), [])
    : textAt(fields.get(path[0] as string), path.slice(1));
}

/** The last heading before an offset of the content, in which headings stand as plain text. */
function sectionAt({ headings = [], content, title }: Entry, offset: number): string | undefined {
  let [section, from]: [string | undefined, number] = [undefined, 0];
  for (const heading of headings) {
    const at = content.indexOf(heading.title, from);
    if (at < 0 || at > offset) break;
    [section, from] = [heading.title, at + heading.title.length];
  }
  return section === title ? undefined : section;
}

/**
 * Finds the pages that have every word of a query. The text is kept as numbers, one for each word, so a query is matched
 * against the vocabulary once and the pages are then only looked up in a table.
 */
export class Searcher {
  readonly #vocabulary: Vocabulary;
  readonly #pages: Page[];
  readonly #averageLengths = new Map<string, number>();

  constructor({ config, entries }: Index) {
    this.#vocabulary = new Vocabulary(config.fuseOptions ?? {});
    const weights = [...weightsOf(config)];
    this.#pages = entries.map((entry) => ({
      entry,
      fields: weights.flatMap(([name, weight]) => {
        const text = textAt(entry, name.split('.'));
        // An excerpt repeats the text, whose words would then count twice.
        const repeats =
          name === 'excerpt' &&
          weights.some(([key]) => key === 'content') &&
          entry.content.includes(text.replace(/…$/, ''));
        return text === '' || repeats ? [] : [{ name, weight, text, ...this.#vocabulary.spell(text) }];
      }),
    }));
    for (const [name] of weights) {
      const fields = this.#pages.flatMap((page) => page.fields.filter((field) => field.name === name));
      this.#averageLengths.set(name, fields.reduce((sum, { ids }) => sum + ids.length, 0) / fields.length || 1);
    }
  }

  search(text: string, limit: number): Found {
    let query = new Query(text, this.#vocabulary, false);
    let pages = query.terms.length > 0 ? this.#rank(query) : [];
    if (pages.length === 0 && query.terms.length > 1) {
      // A typo can be a word of its own, as "form" is for "from".
      query = new Query(text, this.#vocabulary, true);
      pages = this.#rank(query);
    }
    return { total: pages.length, results: pages.slice(0, limit).map((page) => this.#present(page, query)) };
  }

  #match(page: Page, { terms, bits, likeness }: Query): Match {
    const match: Match = { page, strengths: terms.map(() => 0), seen: 0, paired: 0, phrase: 0 };
    const last = 1 << (terms.length - 1);
    for (const { name, weight, ids } of page.fields) {
      const counts = terms.map(() => 0);
      // A bit of `row` is set if the terms up to that one end at this word.
      let [before, row, exactRow] = [0, 0, 0];
      for (let at = 0; at < ids.length; at++) {
        const id = ids[at] as number;
        const own = bits[id] as number;
        if ((own | before) === 0) continue;
        match.seen |= own;
        match.paired |= (before << 1) & own;
        before = own;
        row = ((row << 1) | 1) & own;
        exactRow = likeness[id] === 1 ? ((exactRow << 1) | 1) & own : 0;
        if (row & last) match.phrase = Math.max(match.phrase, exactRow & last ? 2 : 1);
        for (let rest = own; rest !== 0; rest &= rest - 1) {
          const term = 31 - Math.clz32(rest & -rest);
          counts[term] = (counts[term] as number) + (likeness[id] as number);
        }
      }
      const length = 1 - LENGTH_EFFECT + (LENGTH_EFFECT * ids.length) / (this.#averageLengths.get(name) as number);
      const half = length * (name === 'content' ? SATURATION : SHORT_SATURATION);
      counts.forEach((count, term) => {
        match.strengths[term] = (match.strengths[term] as number) + (weight * count) / (count + half);
      });
    }
    return match;
  }

  #rank(query: Query): Page[] {
    const matches = this.#pages.map((page) => this.#match(page, query));
    const rarities = query.terms.map((_, term) => {
      const having = matches.filter(({ seen }) => seen & (1 << term)).length;
      return Math.log(1 + (matches.length - having + 0.5) / (having + 0.5));
    });
    return matches
      .filter(({ seen, paired }) => seen === query.all && (query.joined & ~paired) === 0)
      .map(({ page, strengths, phrase }) => ({
        page,
        phrase: query.terms.length > 1 ? phrase : 0,
        score: strengths.reduce((sum, strength, term) => sum + strength * (rarities[term] as number), 0),
      }))
      .sort((a, b) => b.phrase - a.phrase || b.score - a.score)
      .map(({ page }) => page);
  }

  #present({ entry, fields }: Page, query: Query): Result {
    const named = (name: string): Field | undefined => fields.find((field) => field.name === name);
    const [title, content] = [named('title'), named('content')];
    const others = fields.filter((field) => field !== title && field !== content);
    let shown = named('description') ?? content;
    let at: number | undefined;
    for (const field of content ? [content, ...others] : others) {
      at = bestPlace(field, query);
      if (at === undefined) continue;
      shown = field;
      break;
    }
    return {
      url: entry.url,
      lang: entry.lang,
      title: title ? marked(title, query) : [entry.title],
      section: content && shown === content ? sectionAt(entry, content.starts[at ?? 0] ?? 0) : undefined,
      snippet: shown ? snippetOf(shown, query, at ?? 0) : [],
      term: query.correctedFor(fields.map(({ ids }) => ids)),
    };
  }
}
