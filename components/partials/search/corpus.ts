/** What the searcher asks of an index. The single file and the shards each answer in their own way. */
import type { Result } from './messages.js';
import type { Term } from './query.js';
import type { Ranked } from './ranking.js';

/** Which words a term finds: itself alone; also those of its stem and those that it begins; also those that hold it. */
export type Reach = 'exact' | 'beginnings' | 'parts';

/** Stands for a page. All that counts is that it is the same object in every answer. */
export type PageId = object;

export interface Reading {
  result: Result;
  /** The query is the title or a heading, with the same capitals and signs. */
  isLiteral: boolean;
}

/** A page that may match. Its rank can be too high until it has been read, but never too low. */
export interface Candidate extends Ranked {
  page: PageId;
  /** Gives nothing if the text shows that the page does not match after all. `thoroughly` looks for more sections. */
  read(thoroughly: boolean): Promise<Reading | undefined>;
}

/** A title or a heading. */
export interface Name {
  key: string;
  isTitle: boolean;
  text(): Promise<string>;
}

export interface FilterValue {
  filter: string;
  value: string;
  pages: Set<PageId>;
}

export interface Corpus {
  /** The pages that have every term of a query. */
  candidates(text: string, reachOf: (term: Term) => Reach): Promise<Candidate[]>;
  has(word: string): Promise<boolean>;
  /** The words that a typo may have meant. */
  words(): Promise<readonly string[]>;
  /** The names that are at most one slip from a key of `nameKey`. */
  namesNear(key: string): Promise<Name[]>;
  filterValues(): Promise<FilterValue[]>;
}
