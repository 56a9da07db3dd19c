/** Finds what a query with a slip may have meant. Each answer is a query itself, so the page can say what it is. */
import type { IFuseOptions } from 'fuse.js';
import { isUnspaced } from '../highlight/words.js';
import type { Candidate, Corpus } from './corpus.js';
import { nameKey } from './names.js';
import { termsOf } from './query.js';
import { bestFirst, SCATTERED } from './ranking.js';
import { haveSameDigits, oneSlipFrom, resembling } from './typos.js';

const MOST_CORRECTIONS = 3;
/** Each try loads parts of the index. So many words are mended, and so many other spellings tried for each. */
const [MOST_WORDS, MOST_TRIES] = [4, 80];
/** Below these lengths, too much else is one slip away: a name and a run in characters, a phrase in words. */
const [SHORTEST_NAME, SHORTEST_RUN, SHORTEST_PHRASE] = [3, 4, 4];

/** A word of the query. In a script without spaces it is a run of characters, and a version such as 1.2 is one too. */
interface Word {
  /** What stands between it and the word before. */
  gap: string;
  written: string;
  /** Its terms, folded and as they were typed. */
  folded: string[];
  characters: string[];
}

/** By their places, the words that stand otherwise than typed. `null` is for one that became part of another. */
type Changes = Record<number, string | null>;

function wordsIn(text: string): Word[] {
  const words: Word[] = [];
  let [end, before] = [0, ''];
  for (const { word, written, start } of termsOf(text)) {
    const gap = text.slice(end, start);
    const isInNumber = /^\d\.\d$/.test(text.slice(Math.max(0, end - 1), start + 1));
    // An input method leaves a Latin letter behind where it could make no character of it.
    const isInRun =
      gap === '' && before !== '' && [word, before].every((each) => isUnspaced(each) || each.length === 1);
    before = word;
    if (!isInRun && !isInNumber) words.push({ gap, written: '', folded: [], characters: [] });
    const last = words.at(-1) as Word;
    last.written += isInNumber ? gap + written : written;
    last.folded.push(word);
    last.characters.push(written);
    end = start + written.length;
  }
  return words;
}

/** Without spaces there is no list of words to compare with, so the run is searched around each place of a slip. */
function looserRuns(characters: readonly string[]): string[] {
  if (characters.length < SHORTEST_RUN) return [];
  const apart = (...pieces: (readonly string[])[]): string =>
    pieces.flatMap((piece) => (piece.length > 1 ? piece.join('') : [])).join(' ');
  return characters.flatMap((character, i) => [
    apart(characters.slice(0, i), characters.slice(i)),
    apart(characters.slice(0, i), characters.slice(i + 1)),
    characters.toSpliced(i, 2, characters[i + 1] ?? '', character).join(''),
  ]);
}

const inRowOf = (text: string, found: Candidate[]): Candidate[] =>
  termsOf(text).length > 1 ? found.filter(({ phrase }) => phrase !== SCATTERED) : found;

/** The other readings of one query. */
export class Corrections {
  readonly #words: Word[];

  constructor(
    private readonly corpus: Corpus,
    private readonly options: IFuseOptions<unknown>,
    private readonly text: string,
  ) {
    this.#words = wordsIn(text);
  }

  /** The titles, or else the headings, that are one slip from the query. Other numbers come last, and only if asked. */
  async names(withOtherDigits: boolean): Promise<string[]> {
    const typed = nameKey(this.text);
    const all = typed.length < SHORTEST_NAME ? [] : await this.corpus.namesNear(typed);
    const alike = all.filter(({ key }) => haveSameDigits(key, typed));
    const names = alike.length > 0 || !withOtherDigits ? alike : all.filter(({ isTitle }) => isTitle);
    const ranks = names.map(({ key, isTitle }) => Number(isTitle) * 2 + Number(key === typed));
    const best = names.filter((_, i) => ranks[i] === Math.max(...ranks)).sort((a, b) => (a.key < b.key ? -1 : 1));
    return Promise.all(best.slice(0, MOST_CORRECTIONS).map(({ text }) => text()));
  }

  /** For a query whose words are found only apart: those that are one slip from it and are found in a row. */
  async inRow(): Promise<string[]> {
    const tries = this.#words.map(async (_, i) => ((await this.#isSuspect(i)) ? this.#slips(i, true) : this.#joins(i)));
    return (await this.#best((await Promise.all(tries)).flat(), true)).map((changes) => this.#textWith(changes));
  }

  /** For a query that finds nothing. The words that match nothing are mended or left out. If there is none, any may be wrong. */
  async mended(): Promise<string[]> {
    const places = [...this.#words.keys()];
    const isKnown = await Promise.all(
      // With a space after it, a word is not one that is still being typed.
      this.#words.map(({ written }, i) => this.#finds(i < places.length - 1 ? `${written} ` : written)),
    );
    const unknown = places.filter((i) => !isKnown[i]);
    let best: Changes[] = unknown.length > 0 ? [Object.fromEntries(unknown.map((i) => [i, '']))] : [];
    for (const suspects of unknown.length > 0 ? unknown.slice(0, MOST_WORDS).map((i) => [i]) : [places]) {
      const [sofar = {}] = best;
      const open = suspects.filter((i) => sofar[i] !== null);
      const tries = (await Promise.all(open.map((i) => this.#slips(i, isKnown[i] as boolean)))).sort(
        (a, b) => a.length - b.length,
      );
      const found = await this.#best(tries.flat().map((changes) => ({ ...sofar, ...changes })));
      if (found.length > 0) best = found;
    }
    return best.map((changes) => this.#textWith(changes)).filter((text) => termsOf(text).length > 0);
  }

  /** It is no word of the site, or it is all that keeps a long query from being in a row. */
  async #isSuspect(place: number): Promise<boolean> {
    const { folded } = this.#words[place] as Word;
    if (!(await this.corpus.has(folded.join('')))) return true;
    if (this.#words.length < SHORTEST_PHRASE) return false;
    const sides = [this.#words.slice(0, place), this.#words.slice(place + 1)].filter(({ length }) => length > 0);
    const pages = sides.map(async (side) => {
      const text = side.map(({ written }) => written).join(' ');
      return inRowOf(text, await this.corpus.candidates(text, () => 'exact')).map(({ page }) => page);
    });
    const [before = [], after = before] = await Promise.all(pages);
    return new Set([...before, ...after]).size < before.length + after.length;
  }

  async #finds(text: string): Promise<boolean> {
    return (await this.corpus.candidates(text, () => 'parts')).length > 0;
  }

  /** The word at a place as one with the next, if the site has that. */
  async #joins(place: number): Promise<Changes[]> {
    const [first, second] = [this.#words[place], this.#words[place + 1]];
    if (!first || !second || !(await this.corpus.has([...first.folded, ...second.folded].join('')))) return [];
    return [{ [place]: first.written + second.written, [place + 1]: null }];
  }

  /** The two words of the site that a word can be parted into. */
  async #splits(word: string): Promise<string[]> {
    const splits = Array.from({ length: Math.min(word.length - 1, MOST_TRIES) }, async (_, i) => {
      const [first, second] = [word.slice(0, i + 1), word.slice(i + 1)];
      return (await this.corpus.has(first)) && (await this.corpus.has(second)) ? [`${first} ${second}`] : [];
    });
    return (await Promise.all(splits)).flat();
  }

  /** The words of a run that the site has, as a browser parts it with its dictionary. */
  async #segments(run: string): Promise<string[]> {
    if (!Intl.Segmenter) return [];
    const segments = [...new Intl.Segmenter(undefined, { granularity: 'word' }).segment(run)]
      .map(({ segment }) => segment)
      .filter((segment) => termsOf(segment).length > 1);
    const isKnown = await Promise.all(segments.map((segment) => this.#finds(segment)));
    return [segments.filter((_, i) => isKnown[i]).join(' ')];
  }

  async #spellings({ written, folded, characters }: Word, isKnown: boolean): Promise<string[]> {
    const [word = ''] = folded;
    if (folded.some(isUnspaced)) return [...(await this.#segments(written)), ...looserRuns(characters)].filter(Boolean);
    if (folded.length > 1) return [];
    if (word.length === 1 && (isKnown || this.#words.length === 1)) return [];
    const [known, splits] = await Promise.all([this.corpus.words(), this.#splits(word)]);
    const near = oneSlipFrom(word, known);
    return [...splits, ...(near.length > 0 || isKnown ? near : resembling(word, known, this.options)).sort()];
  }

  async #slips(place: number, isKnown: boolean): Promise<Changes[]> {
    const [before, after, spellings] = await Promise.all([
      isKnown ? [] : this.#joins(place - 1),
      this.#joins(place),
      this.#spellings(this.#words[place] as Word, isKnown),
    ]);
    return [...before, ...after, ...[...new Set(spellings)].map((spelling) => ({ [place]: spelling }))];
  }

  /** Those that find the best pages, of those that keep the most of a run and then have their words in a row. */
  async #best(tries: readonly Changes[], onlyInRow = false): Promise<Changes[]> {
    const typed = new Set(this.#words.flatMap(({ folded }) => folded));
    const tried = tries.slice(0, MOST_TRIES).map(async (changes) => {
      const text = this.#textWith(changes);
      const found = await this.corpus.candidates(text, ({ word }) => (typed.has(word) ? 'beginnings' : 'exact'));
      const inRow = inRowOf(text, found);
      // Two short words are somewhere in most pages.
      const isLoose = Object.values(changes).some((word) => /^[a-z\d]{1,2} | [a-z\d]{1,2}$/.test(word ?? ''));
      const [best] = (inRow.length > 0 || isLoose || onlyInRow ? inRow : found).sort(bestFirst);
      const kept = termsOf(text).filter(({ word }) => isUnspaced(word)).length;
      return best ? [{ changes, best, merit: kept * 2 + Number(inRow.length > 0) }] : [];
    });
    const found = (await Promise.all(tried)).flat();
    const most = Math.max(...found.map(({ merit }) => merit));
    return found
      .filter(({ merit }) => merit === most)
      .sort((a, b) => bestFirst(a.best, b.best))
      .slice(0, MOST_CORRECTIONS)
      .map(({ changes }) => changes);
  }

  #textWith(changes: Changes): string {
    const kept = this.#words.flatMap(({ gap, written }, i) => {
      const word = changes[i] === undefined ? written : changes[i];
      return word ? [{ gap: changes[i - 1] === '' ? ' ' : gap, word }] : [];
    });
    return kept.map(({ gap, word }, i) => (i > 0 ? gap + word : word)).join('');
  }
}
