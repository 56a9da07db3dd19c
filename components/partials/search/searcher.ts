/** Answers a query: as it was typed where that finds something, and else or besides as it may have been meant. */
import type { Candidate, Corpus, Reading } from './corpus.js';
import { Corrections } from './corrections.js';
import type { Config } from './fields.js';
import { filtersOf, narrowed } from './filters.js';
import type { Chosen, Found } from './messages.js';
import { termsOf } from './query.js';
import { bestFirst, SCATTERED } from './ranking.js';

/** How often the text of the best pages may overturn their order and have further pages loaded. */
const MOST_ROUNDS = 4;
/** The results that a visitor sees at a glance. */
const FIRST = 3;

/** What a query finds. `promoted` are pages of `also` that go to `place`, whatever their rank. */
interface Findings {
  candidates: Candidate[];
  instead: string[];
  also: string[];
  /** The pages of `also`, which come after the others. */
  further: Candidate[];
  promoted: Candidate[];
  place: number;
}

const hasRow = (candidates: readonly Candidate[]): boolean => candidates.some(({ phrase }) => phrase !== SCATTERED);

/** The first candidate for each page. */
function distinct(candidates: readonly Candidate[]): Candidate[] {
  const seen = new Set();
  return candidates.filter(({ page }) => !seen.has(page) && seen.add(page));
}

/** A few pages would be read anyway. Doing so first keeps one that only seems to match from hiding a slip. */
async function confirmed(candidates: Candidate[]): Promise<Candidate[]> {
  if (candidates.length > FIRST) return candidates;
  const readings = await Promise.all(candidates.map((each) => each.read(false)));
  return candidates.filter((_, i) => readings[i]);
}

/** Reads the first `limit` pages, and again if that changes which they are. Gives them, and how many there are in all. */
async function readFirst(ordered: () => Candidate[], limit: number): Promise<{ total: number; readings: Reading[] }> {
  const read = new Map<Candidate, Reading | undefined>();
  const left = (): Candidate[] => ordered().filter((each) => !read.has(each) || read.get(each));
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const first = left().slice(0, limit);
    if (first.every((each) => read.has(each))) break;
    await Promise.all(first.map(async (each, i) => read.has(each) || read.set(each, await each.read(i < FIRST))));
  }
  const all = left();
  const readings = all.flatMap((each) => read.get(each) ?? []).slice(0, limit);
  return { total: all.length, readings };
}

export class Searcher {
  constructor(
    private readonly corpus: Corpus,
    private readonly config: Config,
  ) {}

  /** Without `wanted`, the filters are neither applied nor loaded. */
  async search(text: string, limit: number, wanted?: Chosen): Promise<Found> {
    if (termsOf(text).length === 0) return { total: 0, results: [], instead: [], also: [], filters: [] };
    const names = wanted ? (this.config.filters ?? []) : [];
    const chosen = Object.fromEntries(Object.entries(wanted ?? {}).filter(([name]) => names.includes(name)));
    const values = names.length > 0 ? await this.corpus.filterValues() : [];
    const narrow = (all: readonly Candidate[]): Candidate[] => narrowed(all, values, chosen);

    const find = (each: string): Promise<Candidate[]> => this.#find(each, (found) => narrow(found).length <= limit);
    const { candidates, instead, also, further, promoted, place } = await this.#withCorrections(text, find);
    const ordered = (): Candidate[] =>
      distinct([...candidates.sort(bestFirst).toSpliced(place, 0, ...promoted), ...further]);
    const { total, readings } = await readFirst(() => narrow(ordered()), limit);
    // Of "Links" and `links`, the one that was typed comes first.
    if (also.length === 0) readings.sort((a, b) => Number(b.isLiteral) - Number(a.isLiteral));
    const results = readings.map(({ result }) => result);
    return { total, results, instead, also, filters: filtersOf(names, ordered(), values, chosen) };
  }

  /** Parts of words come last and are dear to load. They are left until there is room, and for a phrase that is found. */
  async #find(text: string, hasRoom: (found: Candidate[]) => boolean): Promise<Candidate[]> {
    const found = await this.corpus.candidates(text, () => 'beginnings');
    const isPhrase = termsOf(text).length > 2 && hasRow(found);
    return hasRoom(found) && !isPhrase ? this.corpus.candidates(text, () => 'parts') : found;
  }

  async #withCorrections(text: string, find: (text: string) => Promise<Candidate[]>): Promise<Findings> {
    const typed = await confirmed(await find(text));
    const findings: Findings = { candidates: typed, instead: [], also: [], further: [], promoted: [], place: 0 };
    const { fuseOptions = {} } = this.config;
    const [first, second] = termsOf(text);
    const isOneWord = second === undefined;
    const isMeant = typed.some(({ named }) => named > 0) || (isOneWord && (await this.corpus.has(first?.word ?? '')));
    if (isMeant || fuseOptions.threshold === 0) return findings;

    const corrections = new Corrections(this.corpus, fuseOptions, text);
    const names = await corrections.names(!hasRow(typed));
    const findAll = async (texts: readonly string[]) => {
      const all = [...new Set(texts)].map(async (each) => ({ text: each, found: (await find(each)).sort(bestFirst) }));
      return (await Promise.all(all)).filter(({ found }) => found.length > 0);
    };

    if (typed.length === 0) {
      const readings = await findAll(names.length > 0 ? names : await corrections.mended());
      const candidates = readings.flatMap(({ found }) => found);
      return { ...findings, candidates, instead: readings.map((reading) => reading.text) };
    }
    const pages = typed.sort(bestFirst).map(({ page }) => page);
    const isInSight = ({ page }: Candidate): boolean => pages.slice(0, FIRST).includes(page);
    const others = await findAll(names.length > 0 || hasRow(typed) || isOneWord ? names : await corrections.inRow());
    const readings = others.filter(({ found }) => !found.slice(0, names.length > 0 ? 1 : undefined).every(isInSight));
    return {
      ...findings,
      also: readings.map((reading) => reading.text),
      further: readings.flatMap(({ found }) => found),
      promoted: readings.flatMap(({ found }) => found.slice(0, 1).filter((each) => !isInSight(each))),
      place: isOneWord || hasRow(typed) ? 1 : 0,
    };
  }
}
