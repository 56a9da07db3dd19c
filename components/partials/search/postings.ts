/** Finds and orders the pages for a query from the tables alone, before any text is loaded. */
import type { Field } from './fields.js';
import type { LanguageIndex, ListedPage } from './language-index.js';
import type { Term } from './query.js';
import { closenessOf, IN_A_ROW, type Ranked, rarityOf, SCATTERED, strengthOf, VERBATIM } from './ranking.js';
import { type Hashed, hashed, pairOf } from './shard-format.js';
import { WHOLE } from './vocabulary.js';

/** A word that stands for a term. */
export interface StandIn {
  word: string;
  likeness: number;
  language: LanguageIndex;
  postings: Uint8Array;
}

interface Word extends Hashed {
  isWhole: boolean;
}

/** What a page has of one term. */
interface Hit {
  /** For each field, how often and how closely. */
  counts: number[];
  closeness: number[];
  words: Word[];
}

/** A page with the best rank that the tables allow it. */
export interface Listed extends Omit<Ranked, 'named'> {
  page: ListedPage;
  /** One for each term. */
  hits: Hit[];
}

/** A term of one letter finds words that begin in many ways. So many places are looked at for two terms. */
const MOST_PLACES = 8;

function hitsOf(standIns: readonly StandIn[], fields: readonly Field[]): Map<ListedPage, Hit> {
  const hits = new Map<ListedPage, Hit>();
  for (const { word: text, likeness, language, postings } of standIns) {
    const word = { ...hashed(text), isWhole: likeness === WHOLE };
    language.visit(postings, (page, field, count) => {
      const hit = hits.get(page) ?? { counts: fields.map(() => 0), closeness: fields.map(() => -1), words: [] };
      hits.set(page, hit);
      hit.counts[field] = (hit.counts[field] as number) + count * likeness;
      hit.closeness[field] = Math.max(hit.closeness[field] as number, closenessOf(likeness));
      if (hit.words.at(-1) !== word) hit.words.push(word);
    });
  }
  return hits;
}

/** The pages that have every term, with their scores. Until that is ruled out, each may have them in a row. */
export function listedFor(
  terms: readonly (readonly StandIn[])[],
  fields: readonly Field[],
  { pages, averages }: { pages: number; averages: readonly number[] },
): Listed[] {
  const byTerm = terms.map((standIns) => hitsOf(standIns, fields));
  const rarities = byTerm.map(({ size }) => rarityOf(size, pages));
  const rarest = byTerm.reduce((a, b) => (b.size < a.size ? b : a));
  return [...rarest.keys()]
    .filter((page) => byTerm.every((hits) => hits.has(page)))
    .map((page) => {
      const hits = byTerm.map((each) => each.get(page) as Hit);
      let score = 0;
      fields.forEach((field, i) => {
        const length = (page.lengths[i] as number) / (averages[i] as number);
        hits.forEach(({ counts }, term) => {
          score += strengthOf(field, counts[i] as number, length) * (rarities[term] as number);
        });
      });
      const closeness = Math.min(...hits.map((hit) => Math.max(...hit.closeness)));
      const holding = fields.filter((_, i) => hits.every((hit) => (hit.closeness[i] as number) >= closeness));
      const prominence = Math.max(0, ...holding.map((field) => field.prominence));
      return { page, hits, closeness, prominence, score, phrase: terms.length > 1 ? VERBATIM : SCATTERED };
    });
}

/** Calls `visit` for each way in which a page could have `term` straight after the one before. */
function visitPairs({ hits }: Listed, term: number, visit: (pair: number, isVerbatim: boolean) => void): void {
  for (const first of (hits[term - 1] as Hit).words)
    for (const second of (hits[term] as Hit).words) visit(pairOf(first, second), first.isWhole && second.isWhole);
}

/** For each candidate, how it has `term` after the one before. */
async function pairing(candidates: readonly Listed[], term: number): Promise<number[]> {
  const worths = new Map<LanguageIndex, Map<number, number>>();
  for (const candidate of candidates) {
    const places = worths.get(candidate.page.language) ?? new Map<number, number>();
    worths.set(candidate.page.language, places);
    visitPairs(candidate, term, (pair, isVerbatim) =>
      places.set(pair >>> 16, isVerbatim ? Infinity : (places.get(pair >>> 16) ?? 0) + 1),
    );
  }
  const loading = [...worths].map(async ([language, places]) => {
    const best = [...places].sort(([, a], [, b]) => b - a).slice(0, MOST_PLACES);
    const pairs = best.map(async ([place]) => [place, await language.pairsAround(place)] as const);
    return [language, new Map(await Promise.all(pairs))] as const;
  });
  const loaded = new Map(await Promise.all(loading));
  return candidates.map((candidate) => {
    const { language, number } = candidate.page;
    let best = SCATTERED;
    visitPairs(candidate, term, (pair, isVerbatim) => {
      const stored = loaded.get(language)?.get(pair >>> 16);
      if (stored?.has(number * 0x10000 + (pair & 0xffff))) best = Math.max(best, isVerbatim ? VERBATIM : IN_A_ROW);
    });
    return best;
  });
}

/** Drops the candidates that lack a joined pair, and lowers `phrase` for those that lack another. */
export async function withPairs(all: Listed[], terms: readonly Term[]): Promise<Listed[]> {
  let candidates = all;
  for (let term = 1; term < terms.length; term++) {
    const { joined } = terms[term] as Term;
    const doubted = joined ? candidates : candidates.filter(({ phrase }) => phrase !== SCATTERED);
    const found = await pairing(doubted, term);
    for (const [i, candidate] of doubted.entries()) candidate.phrase = Math.min(candidate.phrase, found[i] as number);
    if (joined) candidates = candidates.filter((_, i) => found[i] !== SCATTERED);
  }
  return candidates;
}
