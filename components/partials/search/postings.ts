/** Finds and orders the pages for a query from the table alone, before any text is loaded. */
import type { Field } from './fields.js';
import type { LanguageIndex, ListedPage } from './language-index.js';
import type { Term } from './query.js';
import { closenessOf, IN_A_ROW, type Ranked, rarityOf, SCATTERED, strengthOf, VERBATIM } from './ranking.js';
import { bandOf, printOf } from './shard-format.js';
import { WHOLE } from './vocabulary.js';

/** A word that stands for a term. */
export interface StandIn {
  word: string;
  likeness: number;
  language: LanguageIndex;
  postings: Uint8Array;
}

/** A word in one field of a page. */
interface Use {
  word: string;
  print: number;
  isWhole: boolean;
  /** The prints of the words after it, unless it is common. */
  followers: number[] | undefined;
}

/** What a page has of one term. */
interface Hit {
  /** For each field, how often and how closely. */
  counts: number[];
  closeness: number[];
  uses: Use[];
}

/** A page with the best rank that the table allows it. */
export interface Listed extends Omit<Ranked, 'named'> {
  page: ListedPage;
  /** One for each term. */
  hits: Hit[];
}

function hitsOf(standIns: readonly StandIn[], fields: readonly Field[]): Map<ListedPage, Hit> {
  const hits = new Map<ListedPage, Hit>();
  for (const { word, likeness, language, postings } of standIns) {
    const [print, isWhole] = [printOf(word), likeness === WHOLE];
    language.visit(postings, (page, field, count, followers) => {
      const hit = hits.get(page) ?? { counts: fields.map(() => 0), closeness: fields.map(() => -1), uses: [] };
      hits.set(page, hit);
      hit.counts[field] = (hit.counts[field] as number) + count * likeness;
      hit.closeness[field] = Math.max(hit.closeness[field] as number, closenessOf(likeness));
      hit.uses.push({ word, print, isWhole, followers });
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

/** For each candidate, how it has `term` after the one before. */
function pairing(candidates: readonly Listed[], term: number): Promise<number[]> {
  const loaded = new Map<LanguageIndex, Map<string, Promise<Set<number>>>>();
  const followersOf = (language: LanguageIndex, word: string, band: number): Promise<Set<number>> => {
    const bands = loaded.get(language) ?? new Map<string, Promise<Set<number>>>();
    const followers = bands.get(`${word} ${band}`) ?? language.followers(word, band);
    loaded.set(language, bands.set(`${word} ${band}`, followers));
    return followers;
  };
  const phraseOf = async ({ page: { language, number }, hits }: Listed): Promise<number> => {
    let best = SCATTERED;
    for (const { word, isWhole, followers } of (hits[term - 1] as Hit).uses) {
      for (const next of (hits[term] as Hit).uses) {
        const follows =
          followers?.includes(next.print) ??
          (await followersOf(language, word, bandOf(next.word))).has(number * 0x10000 + next.print);
        if (follows && isWhole && next.isWhole) return VERBATIM;
        if (follows) best = IN_A_ROW;
      }
    }
    return best;
  };
  return Promise.all(candidates.map(phraseOf));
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
